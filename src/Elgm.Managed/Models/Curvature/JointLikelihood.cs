using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// One response's likelihood, on a latent field of its own whose values are the model's, some of them scaled.
/// </summary>
/// <param name="Likelihood">The likelihood.</param>
/// <param name="Sources">For each of its values, the model's.</param>
/// <param name="Scales">For each, the place of its scale among this part's hyperparameters, or −1.</param>
/// <param name="Own">How many hyperparameters the likelihood has. The scales follow them.</param>
/// <param name="Hyperparameters">Where all those are, among the hyperparameters of all the parts.</param>
internal sealed record JointPart(
    BoundLikelihood Likelihood,
    int[] Sources,
    int[] Scales,
    int Own,
    Range Hyperparameters
);

/// <summary>
/// The sum of several likelihoods ℓ(Tw), where T picks and scales. Any curvature structure can be a part.
/// </summary>
internal sealed class JointLikelihood : BoundLikelihood
{
    private readonly JointPart[] _parts;

    // Each part's entries, and where they are in the whole pattern.
    private readonly (int Row, int Column)[][] _entries;
    private readonly int[][] _positions;

    public JointLikelihood(JointPart[] parts, PatternBuilder builder)
    {
        _parts = parts;
        _entries = [.. parts.Select(part => part.Likelihood.Pattern.Entries())];
        for (int k = 0; k < parts.Length; k++)
        {
            foreach ((int row, int column) in _entries[k])
                builder.Add(parts[k].Sources[row], parts[k].Sources[column]);
        }

        Pattern = builder.Build();
        _positions = [.. parts.Select(PositionsOf)];
        MayFold = parts.Any(part => part.Likelihood.MayFold);
    }

    public override SymmetricPattern Pattern { get; }

    public override LikelihoodPass NewPass(Backend backend) =>
        new Pass([.. _parts.Select((part, k) => new PartPass(part, _entries[k], _positions[k], backend))]);

    private int[] PositionsOf(JointPart part) =>
        part.Likelihood.Pattern.Map((i, j) => Pattern.PositionOf(part.Sources[i], part.Sources[j]));

    private sealed class Pass(PartPass[] parts) : LikelihoodPass
    {
        public override void Set(ReadOnlySpan<double> hyperparameters)
        {
            foreach (PartPass part in parts)
                part.Set(hyperparameters);
        }

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature) =>
            Sum(w, null, gradient, curvature);

        public override double ExpandAverage(
            double[] w,
            double[] covariance,
            Span<double> gradient,
            Span<double> curvature
        ) => Sum(w, covariance, gradient, curvature);

        public override bool TryScoring(Span<double> curvature)
        {
            bool any = false;
            foreach (PartPass part in parts)
                any |= part.TryScoring();
            if (any)
                SumCurvatures(curvature);
            return any;
        }

        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            skew.Clear();
            foreach (PartPass part in parts)
            {
                part.Take(w, covariance, Threads);
                part.Differentiate(w, covariance, skew, direct, mixed);
            }
        }

        private double Sum(double[] w, double[]? covariance, Span<double> gradient, Span<double> curvature)
        {
            double value = 0;
            gradient.Clear();
            foreach (PartPass part in parts)
            {
                part.Take(w, covariance, Threads);
                value += part.Expand(averaged: covariance is not null, curved: !curvature.IsEmpty, gradient);
            }

            if (!curvature.IsEmpty)
                SumCurvatures(curvature);
            return value;
        }

        private void SumCurvatures(Span<double> curvature)
        {
            curvature.Clear();
            foreach (PartPass part in parts)
                part.AddCurvature(curvature);
        }
    }

    private sealed class PartPass(JointPart part, (int Row, int Column)[] entries, int[] positions, Backend backend)
    {
        private readonly LikelihoodPass _pass = part.Likelihood.NewPass(backend);

        // The entries of T; then the part's own Tw, gradient, curvature and TΣTᵀ.
        private readonly double[] _t = new double[part.Sources.Length];
        private readonly double[] _w = new double[part.Sources.Length];
        private readonly double[] _gradient = new double[part.Sources.Length];
        private readonly double[] _curvature = new double[entries.Length];
        private readonly double[] _covariance = new double[entries.Length];

        public void Set(ReadOnlySpan<double> all)
        {
            ReadOnlySpan<double> hyperparameters = all[part.Hyperparameters];
            _pass.Set(hyperparameters[..part.Own]);
            for (int i = 0; i < _t.Length; i++)
                _t[i] = part.Scales[i] < 0 ? 1 : hyperparameters[part.Scales[i]];
        }

        /// <summary>Finds Tw and TΣTᵀ.</summary>
        [MethodImpl(Hot)]
        public void Take(double[] w, double[]? covariance, int threads)
        {
            _pass.Threads = threads;
            for (int i = 0; i < _w.Length; i++)
                _w[i] = _t[i] * w[part.Sources[i]];
            if (covariance is null)
                return;
            for (int p = 0; p < entries.Length; p++)
                _covariance[p] = _t[entries[p].Row] * _t[entries[p].Column] * covariance[positions[p]];
        }

        public double Expand(bool averaged, bool curved, Span<double> gradient)
        {
            double value = averaged
                ? _pass.ExpandAverage(_w, _covariance, _gradient, _curvature)
                : _pass.Expand(_w, _gradient, curved ? _curvature : []);
            AddTransposed(_gradient, gradient);
            return value;
        }

        public bool TryScoring() => _pass.TryScoring(_curvature);

        [MethodImpl(Hot)]
        public void AddCurvature(Span<double> curvature)
        {
            for (int p = 0; p < entries.Length; p++)
                curvature[positions[p]] += _t[entries[p].Row] * _t[entries[p].Column] * _curvature[p];
        }

        public void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> allDirect,
            ReadOnlySpan<double[]> allMixed
        )
        {
            Span<double> direct = allDirect[part.Hyperparameters];
            double[] ownSkew = new double[_w.Length];
            double[][] ownMixed = [.. Enumerable.Range(0, part.Own).Select(_ => new double[_w.Length])];
            _pass.Differentiate(_w, _covariance, ownSkew, direct[..part.Own], ownMixed);
            AddTransposed(ownSkew, skew);

            // The scales need the gradient and the curvature too.
            if (direct.Length > part.Own)
                _pass.Expand(_w, _gradient, _curvature);
            for (int j = 0; j < direct.Length; j++)
            {
                double[] mixed = allMixed[part.Hyperparameters][j];
                Array.Clear(mixed);
                if (j < part.Own)
                    AddTransposed(ownMixed[j], mixed);
                else
                    direct[j] = DifferentiateInScale(j, w, covariance, ownSkew, mixed);
            }
        }

        /// <summary>
        /// The derivatives in one scale. With E = ∂T, which picks the values that it multiplies, and e = Ew, this gives
        /// (g − ½t)ᵀe − ½ tr(C ∂(TΣTᵀ)), and adds Eᵀg − TᵀCe to the mixed derivative.
        /// </summary>
        private double DifferentiateInScale(int scale, double[] w, double[] covariance, double[] skew, double[] mixed)
        {
            double[] mask = Array.ConvertAll(part.Scales, own => own == scale ? 1.0 : 0);
            double[] e = SmallMatrix.Vector(mask.Length, i => mask[i] * w[part.Sources[i]]);
            double direct = _gradient.Plus(-0.5, skew).Dot(e);
            for (int i = 0; i < mask.Length; i++)
                mixed[part.Sources[i]] += mask[i] * _gradient[i];
            for (int p = 0; p < entries.Length; p++)
            {
                (int i, int j) = entries[p];
                direct -= _curvature[p] * covariance[positions[p]] * (mask[i] * _t[j] + _t[i] * mask[j]) / 2;
                mixed[part.Sources[i]] -= _t[i] * _curvature[p] * e[j];
                if (i != j)
                    mixed[part.Sources[j]] -= _t[j] * _curvature[p] * e[i];
            }

            return direct;
        }

        private void AddTransposed(double[] own, Span<double> destination)
        {
            for (int i = 0; i < own.Length; i++)
                destination[part.Sources[i]] += _t[i] * own[i];
        }
    }
}
