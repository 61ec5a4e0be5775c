using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The curvature structure of the conditional logit: a dense block per matched set. Let a subset of a set's size k have
/// weight exp Σ η, and X be the sum of its rows of Z. Then ℓ = Σ_cases η − log Σ weight, and its first three
/// derivatives come from the mean, covariance and third moment of X. These are built up one member at a time, in O(nk)
/// steps.
/// </summary>
internal sealed class MatchedSets : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly GroupSupport _support;
    private readonly SparseRows _rows;
    private readonly double[] _isCase;
    private readonly MatchedSet[] _sets;

    public MatchedSets(DesignMatrix z, ReadOnlyMemory<int> strata, double[] isCase, PatternBuilder builder)
    {
        int[] setOf = strata.ToArray();
        int[] rowOf = z.Order.Target.ToArray();
        _support = GroupSupport.Of(z, z.Order.Arrange(new Slot(0, strata)), setOf.Max() + 1, builder);
        Pattern = builder.Build();
        _support.Locate(Pattern);
        _z = z;
        _isCase = isCase;
        _rows = SparseRows.Of(_support.Local, [.. Enumerable.Range(0, z.Order.Rows)]);
        _sets = [.. InformativeSets(setOf, rowOf, isCase)];
        if (_sets.Length == 0)
            throw new InputException("no matched set has both a case and a control");
    }

    public override SymmetricPattern Pattern { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>The sets with both a case and a control, since the others have probability one.</summary>
    private static IEnumerable<MatchedSet> InformativeSets(int[] setOf, int[] rowOf, double[] isCase)
    {
        foreach (IGrouping<int, int> set in Enumerable.Range(0, setOf.Length).GroupBy(row => setOf[row]))
        {
            int[] members = [.. set.Select(row => rowOf[row])];
            int cases = members.Count(member => isCase[member] > 0);
            if (cases > 0 && cases < members.Length)
                yield return new MatchedSet(set.Key, members, cases);
        }
    }

    private sealed record MatchedSet(int Stratum, int[] Members, int Cases);

    /// <summary>The subsets of one size among the members so far: their total weight, and the moments of X.</summary>
    private sealed class Moments(int size)
    {
        public double LogWeight { get; set; }

        public double[] Mean { get; } = new double[size];

        public double[] Covariance { get; } = new double[size * size];

        /// <summary>E[(X − mean)ᵀ Σ (X − mean) · (X − mean)].</summary>
        public double[] Third { get; } = new double[size];
    }

    private sealed class Pass(MatchedSets owner, Backend backend) : LikelihoodPass
    {
        private readonly GroupSupport _support = owner._support;
        private readonly BlockScratch _scratch = new(backend);
        private readonly double[] _eta = new double[owner._z.Order.Rows];
        private readonly double[] _d = new double[owner._support.Largest];
        private readonly double[] _sigmaD = new double[owner._support.Largest];
        private readonly double[] _sigma = new double[owner._support.Largest * owner._support.Largest];
        private readonly Moments[] _bySize =
        [
            .. Enumerable
                .Range(0, owner._sets.Max(set => set.Cases) + 1)
                .Select(_ => new Moments(owner._support.Largest)),
        ];

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            owner._z.Predict(w, _scratch, _eta);
            gradient.Clear();
            curvature.Clear();
            double value = 0;
            foreach ((int set, int[] members, int cases) in owner._sets)
            {
                (int first, int size) = _support[set].GetOffsetAndLength(_support.Length);
                Moments all = Enumerate(members, cases, first, size, withThird: false);
                foreach (int row in members)
                {
                    value += owner._isCase[row] * _eta[row];
                    owner._rows.AddTo(row, -owner._isCase[row], all.Mean, first);
                }

                // The mean now holds E X less the cases' own X, which is minus the score.
                value -= all.LogWeight;
                _support.AddVector(set, -1, all.Mean, gradient);
                if (!curvature.IsEmpty)
                    _support.AddBlock(set, new Panel(all.Covariance, size, size), curvature);
            }

            return value;
        }

        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            owner._z.Predict(w, _scratch, _eta);
            skew.Clear();
            foreach ((int set, int[] members, int cases) in owner._sets)
            {
                (int first, int size) = _support[set].GetOffsetAndLength(_support.Length);
                _support.Unfold(set, covariance, _sigma);
                Moments all = Enumerate(members, cases, first, size, withThird: true);
                _support.AddVector(set, 1, all.Third, skew);
            }
        }

        /// <summary>The moments over all subsets of the members that are as large as the number of cases.</summary>
        private Moments Enumerate(int[] members, int cases, int first, int size, bool withThird)
        {
            for (int k = 0; k <= cases; k++)
            {
                _bySize[k].LogWeight = k == 0 ? 0 : double.NegativeInfinity;
                Array.Clear(_bySize[k].Mean, 0, size);
                Array.Clear(_bySize[k].Third, 0, size);
                Array.Clear(_bySize[k].Covariance, 0, size * size);
            }

            for (int i = 0; i < members.Length; i++)
            {
                // Sizes from which the members still to come cannot reach the number of cases are passed over.
                int toCome = members.Length - 1 - i;
                int smallest = Math.Max(1, cases - toCome);
                for (int k = Math.Min(i + 1, cases); k >= smallest; k--)
                    Admit(members[i], first, size, _bySize[k - 1], _bySize[k], withThird);
            }

            return _bySize[cases];
        }

        /// <summary>
        /// Mixes the subsets that take a new member, with probability p, into those that do not; d is the gap between
        /// their means.
        /// </summary>
        [MethodImpl(Hot)]
        private void Admit(int row, int first, int size, Moments smaller, Moments own, bool withThird)
        {
            double taking = smaller.LogWeight + _eta[row];
            double odds = Math.Exp(-Math.Abs(taking - own.LogWeight));
            double likelier = 1 / (1 + odds);
            double rarer = odds / (1 + odds);
            bool isLikely = taking > own.LogWeight;
            double p = isLikely ? likelier : rarer;
            double q = isLikely ? rarer : likelier;
            own.LogWeight = Math.Max(taking, own.LogWeight) + Math.Log(1 + odds);

            Span<double> d = _d.AsSpan(0, size);
            for (int j = 0; j < size; j++)
                d[j] = smaller.Mean[j] - own.Mean[j];
            owner._rows.AddTo(row, 1, d, first);
            if (withThird)
                MixThird(p, q, d, smaller, own);

            // mean = own + pd, and covariance = p · smaller + q · own + pq ddᵀ.
            for (int j = 0; j < size; j++)
            {
                own.Mean[j] += p * d[j];
                for (int i = 0, at = j * size; i < size; i++, at++)
                    own.Covariance[at] = p * smaller.Covariance[at] + q * own.Covariance[at] + p * q * d[i] * d[j];
            }
        }

        /// <summary>
        /// With Δ the gap between the covariances, the mixture gains pq [tr(ΣΔ) d + 2ΔΣd + (q − p)(dᵀΣd) d].
        /// </summary>
        private void MixThird(double p, double q, ReadOnlySpan<double> d, Moments smaller, Moments own)
        {
            Simd simd = backend.Simd;
            int size = d.Length;
            Span<double> sigma = _sigma.AsSpan(0, size * size);
            Span<double> sigmaD = _sigmaD.AsSpan(0, size);
            for (int j = 0; j < size; j++)
                sigmaD[j] = simd.Dot(d, sigma[(j * size)..]);
            double along =
                simd.Dot(sigma, smaller.Covariance) - simd.Dot(sigma, own.Covariance) + (q - p) * simd.Dot(d, sigmaD);
            for (int j = 0; j < size; j++)
            {
                double across =
                    simd.Dot(sigmaD, smaller.Covariance.AsSpan(j * size))
                    - simd.Dot(sigmaD, own.Covariance.AsSpan(j * size));
                own.Third[j] = p * smaller.Third[j] + q * own.Third[j] + p * q * (along * d[j] + 2 * across);
            }
        }
    }
}
