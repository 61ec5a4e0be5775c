using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// Q ⊗ A, where A is the tridiagonal precision of independent AR(1) series of unit variance. Two neighbours with the
/// correlation r = ρ^gap have −r / (1 − r²) between them, and each adds r² / (1 − r²) to its diagonal of 1.
/// </summary>
internal sealed class KroneckerPrior : LatentPrior
{
    private readonly LatentPrior _inner;
    private readonly double[] _gaps;
    private readonly bool _hasRho;

    // The entries of Q and of ∂Q.
    private readonly double[] _values;
    private readonly double[] _derivative;

    // By copy, for A or for ∂A: the diagonal, and the entry that links it to the copy before.
    private readonly double[] _diagonal;
    private readonly double[] _beside;

    private KroneckerPrior(LatentPrior inner, double[] gaps, bool hasRho, (int Row, int Column)[] entries)
        : base(inner.Size * gaps.Length, entries)
    {
        _inner = inner;
        _gaps = gaps;
        _hasRho = hasRho;
        _values = new double[inner.Entries.Length];
        _derivative = new double[inner.Entries.Length];
        _diagonal = new double[gaps.Length];
        _beside = new double[gaps.Length];
    }

    public override int Rank => _inner.Rank * Copies;

    public override bool IgnoresLevel => _inner.IgnoresLevel;

    public override IReadOnlyList<Constraint> Constraints =>
        [
            .. from constraint in _inner.Constraints
            from copy in Enumerable.Range(0, Copies)
            select constraint.Renumber(j => j * Copies + copy),
        ];

    private int Copies => _gaps.Length;

    /// <param name="inner">Q.</param>
    /// <param name="gaps">For each copy, the steps since the one before; infinite for the first of a series.</param>
    /// <param name="hasRho">Whether ρ follows the inner hyperparameters. Without it every gap is infinite.</param>
    public static KroneckerPrior Of(LatentPrior inner, double[] gaps, bool hasRho) =>
        new(inner, gaps, hasRho, [.. EntriesOf(inner, gaps)]);

    public override LatentPrior ForThread(Backend backend) =>
        new KroneckerPrior(_inner.ForThread(backend), _gaps, _hasRho, Entries);

    /// <summary>log |Q ⊗ A| = copies · log |Q| + rank · log |A|.</summary>
    public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
    {
        double ofInner = _inner.Precision(Own(hyperparameters), _values);
        double ofSeries = SetSeries(Rho(hyperparameters), differentiate: false);
        Write(_values, destination);
        return Copies * ofInner + _inner.Rank * ofSeries;
    }

    public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
    {
        bool isRho = which == Own(hyperparameters).Length;
        double ofSeries = SetSeries(Rho(hyperparameters), differentiate: isRho);
        if (isRho)
        {
            Write(_values, destination);
            return _inner.Rank * ofSeries;
        }

        double ofInner = _inner.Derivative(Own(hyperparameters), which, _derivative);
        Write(_derivative, destination);
        return Copies * ofInner;
    }

    public override void Dispose()
    {
        _inner.Dispose();
        base.Dispose();
    }

    /// <summary>For each entry of Q and each copy: the entry itself, and its links to the copy before.</summary>
    private static IEnumerable<(int, int)> EntriesOf(LatentPrior inner, double[] gaps)
    {
        foreach ((int row, int column) in inner.Entries)
        {
            for (int copy = 0; copy < gaps.Length; copy++)
            {
                int i = row * gaps.Length + copy;
                int j = column * gaps.Length + copy;
                yield return (i, j);
                if (double.IsInfinity(gaps[copy]))
                    continue;
                yield return (i, j - 1);
                if (row != column)
                    yield return (i - 1, j);
            }
        }
    }

    private ReadOnlySpan<double> Own(ReadOnlySpan<double> hyperparameters) =>
        _hasRho ? hyperparameters[..^1] : hyperparameters;

    private double Rho(ReadOnlySpan<double> hyperparameters) => _hasRho ? hyperparameters[^1] : 0;

    /// <summary>Sets A and gives log |A|, or else their derivatives in ρ.</summary>
    [MethodImpl(Hot)]
    private double SetSeries(double rho, bool differentiate)
    {
        Array.Fill(_diagonal, differentiate ? 0 : 1);
        double logDeterminant = 0;
        Pair pair = default;
        for (int copy = 1; copy < Copies; copy++)
        {
            double gap = _gaps[copy];
            if (double.IsInfinity(gap))
                continue;
            if (gap != pair.Gap)
                pair = differentiate ? Pair.Slope(rho, gap) : Pair.At(rho, gap);
            _diagonal[copy - 1] += pair.Diagonal;
            _diagonal[copy] += pair.Diagonal;
            _beside[copy] = pair.Beside;
            logDeterminant += pair.LogDeterminant;
        }

        return logDeterminant;
    }

    /// <summary>
    /// The product of some entries of Q with the series as it was last set, in the order of the entries.
    /// </summary>
    [MethodImpl(Hot)]
    private void Write(double[] values, Span<double> destination)
    {
        int next = 0;
        for (int e = 0; e < values.Length; e++)
        {
            bool isOffDiagonal = _inner.Entries[e].Row != _inner.Entries[e].Column;
            for (int copy = 0; copy < Copies; copy++)
            {
                destination[next++] = _diagonal[copy] * values[e];
                if (double.IsInfinity(_gaps[copy]))
                    continue;
                destination[next++] = _beside[copy] * values[e];
                if (isOffDiagonal)
                    destination[next++] = _beside[copy] * values[e];
            }
        }
    }

    /// <summary>What two neighbours add to A and to log |A|.</summary>
    private readonly record struct Pair(double Gap, double Diagonal, double Beside, double LogDeterminant)
    {
        public static Pair At(double rho, double gap)
        {
            double r = Math.Pow(rho, gap);
            double innovation = (1 - r) * (1 + r);
            return new(gap, r * r / innovation, -r / innovation, -Math.Log(innovation));
        }

        /// <summary>The derivatives in ρ, through ∂r/∂ρ = gap · ρ^(gap − 1).</summary>
        public static Pair Slope(double rho, double gap)
        {
            double r = Math.Pow(rho, gap);
            double innovation = (1 - r) * (1 + r);
            double common = gap * Math.Pow(rho, gap - 1) / (innovation * innovation);
            return new(gap, 2 * r * common, -(1 + r * r) * common, 2 * r * innovation * common);
        }
    }
}
