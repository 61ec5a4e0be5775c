using System.Runtime.CompilerServices;
using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The curvature structure of aggregation: diagonal, plus rank one per area. An area adds F(m), where m = Σ wᵢ h(ηᵢ) and
/// h = g⁻¹. With a = ∇m, its gradient is F′a and its curvature −F″aaᵀ − F′ Zᵀdiag(w h″)Z, which need not be positive.
/// </summary>
internal sealed class AggregatedRows : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly GroupSupport _support;
    private readonly ScatteredColumn _byArea;
    private readonly double[] _weights;
    private readonly Link _link;
    private readonly RowOrder _areas;
    private readonly RowDensities _densities;

    public AggregatedRows(
        DesignMatrix z,
        Slot area,
        double[] weights,
        Link link,
        RowOrder areas,
        RowDensities densities,
        PatternBuilder builder
    )
    {
        _support = GroupSupport.Of(z, area, areas.Rows, builder);
        Pattern = builder.Build();
        _support.Locate(Pattern);
        (_z, _product, _byArea, _weights, _link, _areas, _densities) = (
            z,
            new CrossProduct(z, z, Pattern),
            new ScatteredColumn(default, [area]),
            weights,
            link,
            areas,
            densities
        );
    }

    public override SymmetricPattern Pattern { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>Writes w h(η) and its three derivatives for a block of cells.</summary>
    private readonly struct MeanLoop(
        Link link,
        double[] eta,
        double[] weights,
        int start,
        int count,
        double[][] destination
    ) : ILaneLoop
    {
        [MethodImpl(Hot)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            for (int i = 0; i < count; i += T.Count)
            {
                T x = T.Load(in eta[i], 0);
                Taylor<T> h = link == Link.Log && LaneMath.Exp(x) is var e ? new(e, e, e, e) : link.Expand(x);
                T weight = T.Load(in weights[start + i], 0);
                (weight * h.Value).Store(ref destination[0][start + i], 0);
                (weight * h.First).Store(ref destination[1][start + i], 0);
                (weight * h.Second).Store(ref destination[2][start + i], 0);
                (weight * h.Third).Store(ref destination[3][start + i], 0);
            }

            return 0;
        }
    }

    /// <summary>
    /// The family's density ρ is a function of u = g(m), so F = ρ ∘ g. Powers of m could overflow, so each derivative
    /// of F is kept multiplied by that power of h′(u), and a is divided by it.
    /// </summary>
    private sealed class Pass(AggregatedRows owner, Backend backend) : LikelihoodPass
    {
        private readonly GroupSupport _support = owner._support;
        private readonly RowOrder _cells = owner._z.Order;
        private readonly BlockScratch _scratch = new(backend.Simd);
        private readonly RowBuffers _rows = new(1);

        // By cell, w h and its three derivatives, which under the log link are all one; and the latent field that they are for.
        private readonly double[][] _h =
        [
            .. owner._link == Link.Log
                ? Enumerable.Repeat(new double[owner._weights.Length], 4)
                : Enumerable.Range(0, 4).Select(_ => new double[owner._weights.Length]),
        ];
        private readonly double[] _summedAt = [.. Enumerable.Repeat(double.PositiveInfinity, owner.Pattern.Size)];
        private readonly double[] _a = new double[owner._support.Length],
            _sigmaA = new double[owner._support.Length];
        private readonly double[] _block = new double[owner._support.Largest * owner._support.Largest];

        // By area: m; 1/h′(u); the scaled F′, F″ and F‴; what is being spread over or summed from its cells; −ρ″; h″/h′; and ρ′ as anticipated.
        private readonly double[] _mean = new double[owner._areas.Rows],
            _unit = new double[owner._areas.Rows];
        private readonly double[] _f1 = new double[owner._areas.Rows],
            _f2 = new double[owner._areas.Rows],
            _f3 = new double[owner._areas.Rows];
        private readonly double[] _spread = new double[owner._areas.Rows],
            _quadratic = new double[owner._areas.Rows],
            _trace = new double[owner._areas.Rows];
        private readonly double[] _information = new double[owner._areas.Rows],
            _bend = new double[owner._areas.Rows],
            _anticipated = new double[owner._areas.Rows];
        private RowDensity[] _densities = [];
        private bool _isAnticipating;

        public override bool HasCurvedRidges => true;

        public override void Anticipate(ReadOnlySpan<double> step)
        {
            for (int g = 0; g < _mean.Length; g++)
                _anticipated[g] = _f1[g] - _information[g] * _support.Dot(g, _a.AsSpan(_support[g]), step);
            _isAnticipating = true;
        }

        public override void Set(ReadOnlySpan<double> hyperparameters) =>
            _densities = owner._densities(hyperparameters);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            SumCells(w);
            double value = ExpandAreas(_densities[0]);
            gradient.Clear();
            for (int g = 0; g < _mean.Length; g++)
                _support.AddVector(g, _f1[g], _a.AsSpan(_support[g]), gradient);
            if (curvature.IsEmpty)
                return value;

            curvature.Clear();
            for (int g = 0; g < _mean.Length; g++)
            {
                double score = _isAnticipating ? _anticipated[g] : _f1[g];
                _support.AddOuter(g, _information[g] + score * _bend[g], _a.AsSpan(_support[g]), curvature);
                _spread[g] = -score * _unit[g];
            }

            _isAnticipating = false;

            for (int b = 0; b < _cells.Blocks; b++)
                owner._product.Add(
                    _cells.Block(b),
                    SpreadTimes(_cells.Block(b), _h[2], _scratch[0]),
                    _scratch,
                    curvature
                );
            return value;
        }

        /// <summary>Gauss and Newton's curvature, which takes u to be linear in w: −ρ″aaᵀ alone.</summary>
        public override bool TryScoring(Span<double> curvature)
        {
            curvature.Clear();
            for (int g = 0; g < _mean.Length; g++)
                _support.AddOuter(g, _information[g], _a.AsSpan(_support[g]), curvature);
            return true;
        }

        /// <summary>
        /// tr(CS) = −F″A − F′B per area, with A = aᵀΣa and B = Σ w h″ Sᵢᵢ. So
        /// Zᵀt = −(F‴A + F″B) a − Zᵀ(2F″ w h″ zᵢᵀΣa + F′ w h‴ Sᵢᵢ).
        /// </summary>
        public override void Differentiate(
            double[] w,
            double[] covariance,
            Span<double> skew,
            Span<double> direct,
            ReadOnlySpan<double[]> mixed
        )
        {
            SumCells(w);
            ExpandAreas(_densities[0]);
            for (int g = 0; g < _mean.Length; g++)
            {
                Span<double> a = _a.AsSpan(_support[g]),
                    sigmaA = _sigmaA.AsSpan(_support[g]);
                backend.Dense.Multiply(
                    1,
                    _support.Unfold(g, covariance, _block),
                    false,
                    new Panel(a, a.Length, 1),
                    false,
                    new Panel(sigmaA, a.Length, 1),
                    false
                );
                (_quadratic[g], _trace[g], _spread[g]) = (backend.Simd.Dot(a, sigmaA), 0, -_f1[g] * _unit[g]);
                foreach (ref double value in sigmaA)
                    value *= -2 * _f2[g] * _unit[g];
            }

            skew.Clear();
            for (int b = 0; b < _cells.Blocks; b++)
                DifferentiateCells(_cells.Block(b), covariance, skew);
            for (int g = 0; g < _mean.Length; g++)
            {
                _trace[g] *= _unit[g];
                _support.AddVector(g, -_f3[g] * _quadratic[g] - _f2[g] * _trace[g], _a.AsSpan(_support[g]), skew);
            }

            for (int j = 0; j < direct.Length; j++)
            {
                direct[j] =
                    ExpandAreas(_densities[j + 1])
                    + (backend.Simd.Dot(_f2, _quadratic) + backend.Simd.Dot(_f1, _trace)) / 2;
                Array.Clear(mixed[j]);
                for (int g = 0; g < _mean.Length; g++)
                    _support.AddVector(g, _f1[g], _a.AsSpan(_support[g]), mixed[j]);
            }
        }

        private void DifferentiateCells(RowBlock block, double[] covariance, Span<double> skew)
        {
            (double[] s, double[] t, double[] product) = (_scratch[0], _scratch[1], _scratch[2]);
            ReadOnlySpan<double> second = _h[2].AsSpan(block.FirstRow, block.Rows);
            owner._product.Variances(block, covariance, _scratch, s);
            backend.Simd.Multiply(second, s, product);
            owner._byArea.Scatter(block, product, _scratch, _trace);

            _support.Local.Predict(block, _sigmaA, _scratch, t);
            backend.Simd.Multiply(second, t, t);
            backend.Simd.AddProduct(SpreadTimes(block, _h[3], product), s, t);
            owner._z.AddTransposed(block, t, _scratch, skew);
        }

        /// <summary>Each cell's value times its area's entry of the spread.</summary>
        private Span<double> SpreadTimes(RowBlock block, double[] byCell, double[] destination)
        {
            Array.Clear(destination);
            owner._byArea.Gather(block, _spread, _scratch, destination);
            backend.Simd.Multiply(byCell.AsSpan(block.FirstRow, block.Rows), destination, destination);
            return destination.AsSpan(0, block.Rows);
        }

        /// <summary>Finds each area's m and scaled a.</summary>
        private void SumCells(double[] w)
        {
            if (w.AsSpan().SequenceEqual(_summedAt))
                return;
            w.CopyTo(_summedAt, 0);
            Array.Clear(_mean);
            Array.Clear(_a);
            for (int b = 0; b < _cells.Blocks; b++)
            {
                RowBlock block = _cells.Block(b);
                owner._z.Predict(block, w, _scratch, _scratch[0]);
                backend.Simd.Run(
                    new MeanLoop(owner._link, _scratch[0], owner._weights, block.FirstRow, block.Rows, _h)
                );
                owner._byArea.Scatter(block, _h[0].AsSpan(block.FirstRow), _scratch, _mean);
                _support.Local.AddTransposed(block, _h[1].AsSpan(block.FirstRow), _scratch, _a);
            }

            for (int g = 0; g < _mean.Length; g++)
            {
                _unit[g] = 1 / owner._link.Expand<Scalar>(PredictorOf(g)).First.Sum();
                foreach (ref double value in _a.AsSpan(_support[g]))
                    value *= _unit[g];
            }
        }

        /// <summary>u, kept finite for an area of no weight, which has no cases and adds nothing.</summary>
        private double PredictorOf(int area) =>
            owner._link == Link.Log && _mean[area] == 0
                ? -LaneMath.LargestExponent
                : owner._link.ToPredictor(_mean[area]);

        /// <summary>Gives Σ F, and finds its scaled derivatives by the rule for an inverse function.</summary>
        private double ExpandAreas(RowDensity density)
        {
            double value = density.Constant;
            Array.Fill(_rows.Variance[0], 1);
            for (int b = 0; b < owner._areas.Blocks; b++)
            {
                RowBlock block = owner._areas.Block(b);
                Array.Clear(_rows.Eta[0]);
                for (int i = 0; i < block.Rows; i++)
                    _rows.Eta[0][i] = PredictorOf(block.FirstRow + i);
                density.Contract(backend.Simd, block, _rows);
                value += density.Evaluate(backend.Simd, block, _rows);
                for (int i = 0, g = block.FirstRow; i < block.Rows; i++, g++)
                {
                    Taylor<Scalar> h = owner._link.Expand<Scalar>(_rows.Eta[0][i]);
                    (double r2, double r3) = (h.Second.Sum() * _unit[g], h.Third.Sum() * _unit[g]);
                    (double d1, double d2, double d3) = (_rows.Score[0][i], -_rows.Curvature[0][i], -_rows.Skew[0][i]);
                    (_information[g], _bend[g]) = (-d2, r2);
                    (_f1[g], _f2[g], _f3[g]) = (d1, d2 - d1 * r2, d3 - 3 * d2 * r2 + d1 * (3 * r2 * r2 - r3));
                }
            }

            return value;
        }
    }
}
