using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>
/// The prior of the whole latent field: its terms' priors along the diagonal of Q, on the pattern of H.
/// </summary>
internal sealed class LatentField
{
    private readonly Block[] _blocks;

    // A flat direction lacks the prior's 1/√2π, which otherwise cancels against the Laplace approximation's.
    private readonly double _logFlat;

    /// <param name="priors">Each term's prior and its number of hyperparameters, in the order of both.</param>
    /// <param name="pattern">A pattern that has their entries: see <see cref="Declare"/>.</param>
    public LatentField(IReadOnlyList<(LatentPrior Prior, int Hyperparameters)> priors, SymmetricPattern pattern)
    {
        var blocks = new List<Block>();
        Mean = new double[pattern.Size];
        int first = 0;
        foreach ((LatentPrior prior, int count) in priors)
        {
            int[] positions = Array.ConvertAll(prior.Entries, entry =>
                pattern.PositionOf(first + entry.Row, first + entry.Column)
            );
            blocks.Add(new Block(prior, first, Hyperparameters..(Hyperparameters + count), positions));
            prior.Mean?.CopyTo(Mean, first);
            first += prior.Size;
            Hyperparameters += count;
        }

        _blocks = [.. blocks];
        Constraints =
        [
            .. from block in blocks
            from constraint in block.Prior.Constraints
            select constraint.Renumber(value => block.First + value),
        ];
        ConstrainedFactor.RequireFew(Constraints.Length, pattern.Size);
        _logFlat = Math.Log(Math.Tau) * priors.Sum(entry => entry.Prior.FlatDirections);
    }

    public double[] Mean { get; }

    public Constraint[] Constraints { get; }

    /// <summary>How many hyperparameters Q has. They come first among the model's.</summary>
    public int Hyperparameters { get; }

    /// <inheritdoc cref="LatentPrior.DerivativeCycles"/>
    public double DerivativeCycles => _blocks.Sum(block => block.Prior.DerivativeCycles);

    /// <summary>Starts the pattern of H with the entries of Q.</summary>
    public static PatternBuilder Declare(IReadOnlyList<LatentPrior> priors)
    {
        var builder = new PatternBuilder(priors.Sum(prior => prior.Size));
        int first = 0;
        foreach (LatentPrior prior in priors)
        {
            foreach ((int row, int column) in prior.Entries)
                builder.Add(first + row, first + column);
            first += prior.Size;
        }

        return builder;
    }

    public Precision NewPrecision(Backend backend) => new(this, backend);

    /// <summary>The block of each hyperparameter.</summary>
    private int[] Owners()
    {
        int[] owners = new int[Hyperparameters];
        foreach ((int b, Block block) in _blocks.Index())
            owners.AsSpan(block.Hyperparameters).Fill(b);
        return owners;
    }

    private sealed record Block(LatentPrior Prior, int First, Range Hyperparameters, int[] Positions);

    /// <summary>One thread's Q at one value of the hyperparameters.</summary>
    internal sealed class Precision(LatentField field, Backend backend) : IDisposable
    {
        // For each block: its prior, and the entries of Q.
        private readonly LatentPrior[] _priors = [.. field._blocks.Select(block => block.Prior.ForThread(backend))];
        private readonly double[][] _values = [.. field._blocks.Select(block => new double[block.Positions.Length])];

        // For each hyperparameter: its block, the entries of ∂Q there, and ∂log|Q|.
        private readonly int[] _owners = field.Owners();
        private readonly double[]?[] _derivatives = new double[]?[field.Hyperparameters];
        private readonly double[] _logDeterminantSlopes = new double[field.Hyperparameters];

        // w − μ, on one block.
        private readonly double[] _centred = new double[field.Mean.Length];

        private double[]? _hyperparameters;
        private bool _isDerived;

        /// <summary>log |Q|; NaN where Q does not exist.</summary>
        public double LogDeterminant { get; private set; }

        public void Set(double[] hyperparameters)
        {
            if (_hyperparameters is not null && hyperparameters.AsSpan().StartsWith(_hyperparameters))
                return;
            _hyperparameters = null;
            _isDerived = false;
            LogDeterminant = field._logFlat;
            for (int b = 0; b < _values.Length; b++)
            {
                ReadOnlySpan<double> own = hyperparameters.AsSpan(field._blocks[b].Hyperparameters);
                LogDeterminant += _priors[b].Precision(own, _values[b]);
            }

            _hyperparameters = hyperparameters[..field.Hyperparameters];
        }

        /// <summary>
        /// Finds the derivatives of Q, if they are not known. Meanwhile, another thread may use Q itself.
        /// </summary>
        public void Derive()
        {
            if (_isDerived)
                return;
            for (int which = 0; which < _owners.Length; which++)
            {
                int b = _owners[which];
                Range own = field._blocks[b].Hyperparameters;
                double[] entries = _derivatives[which] ??= new double[_values[b].Length];
                int place = which - own.Start.Value;
                _logDeterminantSlopes[which] = _priors[b].Derivative(_hyperparameters.AsSpan(own), place, entries);
            }

            _isDerived = true;
        }

        /// <summary>
        /// Adds the prior's share to an expansion: gives −½uᵀQu with u = w − μ, subtracts Qu, and adds Q unless the
        /// curvature is empty.
        /// </summary>
        [MethodImpl(Hot)]
        public double Expand(ReadOnlySpan<double> w, Span<double> gradient, Span<double> curvature)
        {
            double quadratic = 0;
            for (int b = 0; b < _values.Length; b++)
            {
                int[] positions = field._blocks[b].Positions;
                double[] values = _values[b];
                quadratic += SubtractProduct(field._blocks[b], values, w, gradient);
                if (curvature.IsEmpty)
                    continue;
                for (int e = 0; e < positions.Length; e++)
                    curvature[positions[e]] += values[e];
            }

            return -quadratic / 2;
        }

        /// <summary>xᵀQx.</summary>
        [MethodImpl(Hot)]
        public double Form(ReadOnlySpan<double> x)
        {
            double sum = 0;
            for (int b = 0; b < _values.Length; b++)
            {
                (int Row, int Column)[] entries = field._blocks[b].Prior.Entries;
                double[] values = _values[b];
                ReadOnlySpan<double> own = x[field._blocks[b].First..];
                for (int e = 0; e < entries.Length; e++)
                {
                    (int i, int j) = entries[e];
                    sum += (i == j ? 1 : 2) * values[e] * own[i] * own[j];
                }
            }

            return sum;
        }

        /// <summary>
        /// Gives ½∂log|Q| − ½uᵀ(∂Q)u − ½tr(Σ ∂Q) in one hyperparameter, and writes −(∂Q)u. Σ comes folded.
        /// </summary>
        [MethodImpl(Hot)]
        public double Differentiate(
            int which,
            ReadOnlySpan<double> w,
            ReadOnlySpan<double> covariance,
            Span<double> mixed
        )
        {
            (Block block, double[] derivative, double logDeterminant) = Derivative(which);
            double trace = 0;
            for (int e = 0; e < block.Positions.Length; e++)
                trace += covariance[block.Positions[e]] * derivative[e];
            mixed.Clear();
            return (logDeterminant - SubtractProduct(block, derivative, w, mixed) - trace) / 2;
        }

        /// <summary>Writes ∂Q in one hyperparameter into zeros on the pattern of H, and gives ∂log|Q|.</summary>
        public double WriteDerivative(int which, Span<double> destination)
        {
            (Block block, double[] derivative, double logDeterminant) = Derivative(which);
            for (int e = 0; e < block.Positions.Length; e++)
                destination[block.Positions[e]] = derivative[e];
            return logDeterminant;
        }

        public void Dispose() => Array.ForEach(_priors, prior => prior.Dispose());

        private (Block Block, double[] Entries, double LogDeterminant) Derivative(int which)
        {
            Derive();
            return (field._blocks[_owners[which]], _derivatives[which]!, _logDeterminantSlopes[which]);
        }

        /// <summary>destination −= Au, giving uᵀAu, for a matrix A on the block's entries.</summary>
        [MethodImpl(Hot)]
        private double SubtractProduct(Block block, double[] values, ReadOnlySpan<double> w, Span<double> destination)
        {
            (int Row, int Column)[] entries = block.Prior.Entries;
            if (block.Prior.IgnoresLevel)
                return SubtractByDifferences(entries, values, w[block.First..], destination[block.First..]);
            Span<double> u = _centred.AsSpan(0, block.Prior.Size);
            for (int i = 0; i < u.Length; i++)
                u[i] = w[block.First + i] - field.Mean[block.First + i];

            // Entries mostly come a column at a time, and a column's own sum is kept apart until it ends.
            destination = destination[block.First..];
            double quadratic = 0;
            int e = 0;
            while (e < entries.Length)
            {
                int j = entries[e].Column;
                double onDiagonal = 0;
                double below = 0;
                for (; e < entries.Length && entries[e].Column == j; e++)
                {
                    int i = entries[e].Row;
                    if (i == j)
                    {
                        onDiagonal = values[e] * u[j];
                        continue;
                    }

                    destination[i] -= values[e] * u[j];
                    below += values[e] * u[i];
                }

                destination[j] -= onDiagonal + below;
                quadratic += (onDiagonal + 2 * below) * u[j];
            }

            return quadratic;
        }

        /// <summary>
        /// The same where A's rows sum to zero, from differences of u. A long walk's level is millions of its steps,
        /// and would leave no digit in the plain product.
        /// </summary>
        [MethodImpl(Hot)]
        private static double SubtractByDifferences(
            (int Row, int Column)[] entries,
            double[] values,
            ReadOnlySpan<double> u,
            Span<double> destination
        )
        {
            double quadratic = 0;
            for (int e = 0; e < entries.Length; e++)
            {
                (int i, int j) = entries[e];
                double difference = u[i] - u[j];
                double pull = values[e] * difference;
                destination[i] += pull;
                destination[j] -= pull;
                quadratic -= pull * difference;
            }

            return quadratic;
        }
    }
}
