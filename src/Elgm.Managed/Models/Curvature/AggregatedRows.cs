using Elgm.Algebra;
using Elgm.Numerics;

namespace Elgm.Models;

/// <summary>
/// The curvature structure of aggregation: diagonal, plus rank one per area. An area adds F(m), where m = Σ wᵢ h(ηᵢ)
/// and h = g⁻¹. With a = ∇m, its gradient is F′a and its curvature −F″aaᵀ − F′ Zᵀdiag(w h″)Z, which need not be
/// positive.
/// </summary>
internal sealed class AggregatedRows : BoundLikelihood
{
    private readonly DesignMatrix _z;
    private readonly CrossProduct _product;
    private readonly GroupSupport _support;
    private readonly ScatteredColumn _byArea;
    private readonly double[] _weights;
    private readonly LinkFunction _link;
    private readonly RowOrder _areas;
    private readonly RowDensities _densities;

    public AggregatedRows(
        DesignMatrix z,
        Slot area,
        double[] weights,
        LinkFunction link,
        RowOrder areas,
        RowDensities densities,
        PatternBuilder builder
    )
    {
        _support = GroupSupport.Of(z, area, areas.Rows, builder);
        Pattern = builder.Build();
        _support.Locate(Pattern);
        _z = z;
        _product = new CrossProduct(z, z, Pattern);
        _byArea = new ScatteredColumn(default, [area]);
        _weights = weights;
        _link = link;
        _areas = areas;
        _densities = densities;
    }

    public override SymmetricPattern Pattern { get; }

    public override LikelihoodPass NewPass(Backend backend) => new Pass(this, backend);

    /// <summary>For each cell, w h and its three derivatives.</summary>
    private double[][] NewCellArrays()
    {
        double[] New() => new double[_weights.Length];
        double[] value = New();
        return _link.IsOwnDerivative ? [value, value, value, value] : [value, New(), New(), New()];
    }

    private double[] NewByArea() => new double[_areas.Rows];

    /// <summary>
    /// The family's density ρ is a function of u = g(m), so F = ρ ∘ g. Powers of m could overflow, so each derivative
    /// of F is kept multiplied by that power of h′(u), and a is divided by it.
    /// </summary>
    private sealed class Pass(AggregatedRows owner, Backend backend) : LikelihoodPass
    {
        private readonly GroupSupport _support = owner._support;
        private readonly RowOrder _cells = owner._z.Order;
        private readonly BlockScratch _scratch = new(backend);
        private readonly RowBuffers _rows = new(1);

        // By cell, w h and its derivatives; and the latent field that they are for.
        private readonly double[][] _h = owner.NewCellArrays();
        private readonly double[] _summedAt = [.. Enumerable.Repeat(double.PositiveInfinity, owner.Pattern.Size)];

        // On each area's support: a, Σa, and room for one area's block of Σ.
        private readonly double[] _a = new double[owner._support.Length];
        private readonly double[] _sigmaA = new double[owner._support.Length];
        private readonly double[] _block = new double[owner._support.Largest * owner._support.Largest];

        // The rest are by area.
        private readonly double[] _mean = owner.NewByArea(); // m
        private readonly double[] _unit = owner.NewByArea(); // 1 / h′(u)
        private readonly double[] _bend = owner.NewByArea(); // h″(u) / h′(u)
        private readonly double[] _f1 = owner.NewByArea(); // F′, scaled
        private readonly double[] _f2 = owner.NewByArea(); // F″, scaled
        private readonly double[] _f3 = owner.NewByArea(); // F‴, scaled
        private readonly double[] _information = owner.NewByArea(); // −ρ″
        private readonly double[] _anticipated = owner.NewByArea(); // ρ′ at the end of a step
        private readonly double[] _quadratic = owner.NewByArea(); // A = aᵀΣa
        private readonly double[] _trace = owner.NewByArea(); // B = Σ w h″ Sᵢᵢ
        private readonly double[] _spread = owner.NewByArea(); // what is being spread over the cells

        private RowDensity[] _densities = [];
        private bool _isAnticipating;

        public override bool HasCurvedRidges => true;

        public override void Anticipate(ReadOnlySpan<double> step)
        {
            for (int g = 0; g < _mean.Length; g++)
                _anticipated[g] = _f1[g] - _information[g] * _support.Dot(g, A(g), step);
            _isAnticipating = true;
        }

        public override void Set(ReadOnlySpan<double> hyperparameters) =>
            _densities = owner._densities(hyperparameters);

        public override double Expand(double[] w, Span<double> gradient, Span<double> curvature)
        {
            SumCells(w);
            double value = ExpandAreas(_densities[0]);
            WriteGradient(gradient);
            if (!curvature.IsEmpty)
            {
                WriteCurvature(_isAnticipating ? _anticipated : _f1, curvature);
                _isAnticipating = false;
            }

            return value;
        }

        /// <summary>Gauss and Newton's curvature, which takes u to be linear in w: −ρ″aaᵀ alone.</summary>
        public override bool TryScoring(Span<double> curvature)
        {
            curvature.Clear();
            for (int g = 0; g < _mean.Length; g++)
                _support.AddOuter(g, _information[g], A(g), curvature);
            return true;
        }

        /// <summary>tr(CS) = −F″A − F′B per area. So Zᵀt = −(F‴A + F″B) a − Zᵀ(2F″ w h″ zᵢᵀΣa + F′ w h‴ Sᵢᵢ).</summary>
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
                PrepareArea(g, covariance);

            skew.Clear();
            for (int b = 0; b < _cells.Blocks; b++)
                DifferentiateCells(_cells.Block(b), covariance, skew);
            for (int g = 0; g < _mean.Length; g++)
            {
                _trace[g] *= _unit[g];
                _support.AddVector(g, -_f3[g] * _quadratic[g] - _f2[g] * _trace[g], A(g), skew);
            }

            for (int j = 0; j < direct.Length; j++)
            {
                // ∂ⱼℓ − ½ tr(S ∂ⱼC), with ∂ⱼF in place of F.
                double slope = ExpandAreas(_densities[j + 1]);
                direct[j] = slope + (backend.Simd.Dot(_f2, _quadratic) + backend.Simd.Dot(_f1, _trace)) / 2;
                WriteGradient(mixed[j]);
            }
        }

        private Span<double> A(int area) => _a.AsSpan(_support[area]);

        /// <summary>Σ F′a.</summary>
        private void WriteGradient(Span<double> gradient)
        {
            gradient.Clear();
            for (int g = 0; g < _mean.Length; g++)
                _support.AddVector(g, _f1[g], A(g), gradient);
        }

        /// <summary>Σ −F″aaᵀ − F′ Zᵀdiag(w h″)Z, with these values of F′.</summary>
        private void WriteCurvature(double[] scores, Span<double> curvature)
        {
            curvature.Clear();
            for (int g = 0; g < _mean.Length; g++)
            {
                _support.AddOuter(g, _information[g] + scores[g] * _bend[g], A(g), curvature);
                _spread[g] = -scores[g] * _unit[g];
            }

            for (int b = 0; b < _cells.Blocks; b++)
            {
                RowBlock block = _cells.Block(b);
                owner._product.Add(block, SpreadTimes(block, _h[2], _scratch[0]), _scratch, curvature);
            }
        }

        /// <summary>Finds an area's A, and leaves −2F″Σa and −F′ for its cells.</summary>
        private void PrepareArea(int g, double[] covariance)
        {
            Span<double> a = A(g);
            Span<double> sigmaA = _sigmaA.AsSpan(_support[g]);
            Panel sigma = _support.Unfold(g, covariance, _block);
            var column = new Panel(a, a.Length, 1);
            backend.Dense.Multiply(1, sigma, false, column, false, new Panel(sigmaA, a.Length, 1), accumulate: false);
            _quadratic[g] = backend.Simd.Dot(a, sigmaA);
            _trace[g] = 0;
            _spread[g] = -_f1[g] * _unit[g];
            foreach (ref double value in sigmaA)
                value *= -2 * _f2[g] * _unit[g];
        }

        private void DifferentiateCells(RowBlock block, double[] covariance, Span<double> skew)
        {
            double[] s = _scratch[0];
            double[] t = _scratch[1];
            double[] product = _scratch[2];
            ReadOnlySpan<double> second = _h[2].AsSpan(block.FirstRow, block.Rows);

            // B += w h″ Sᵢᵢ
            owner._product.Variances(block, covariance, _scratch, s);
            backend.Simd.Multiply(second, s, product);
            owner._byArea.Scatter(block, product, _scratch, _trace);

            // t = −2F″ w h″ zᵢᵀΣa − F′ w h‴ Sᵢᵢ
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
                double[] eta = _scratch[0];
                owner._z.Predict(block, w, _scratch, eta);
                owner._link.ExpandWeighted(backend.Simd, block, eta, owner._weights, _h);
                owner._byArea.Scatter(block, _h[0].AsSpan(block.FirstRow), _scratch, _mean);
                _support.Local.AddTransposed(block, _h[1].AsSpan(block.FirstRow), _scratch, _a);
            }

            for (int g = 0; g < _mean.Length; g++)
            {
                _unit[g] = 1 / owner._link.Expand(PredictorOf(g)).First;
                foreach (ref double value in A(g))
                    value *= _unit[g];
            }
        }

        /// <summary>u, kept finite for an area of no weight, which has no cases and adds nothing.</summary>
        private double PredictorOf(int area) =>
            owner._link.Link == Link.Log && _mean[area] == 0
                ? -LaneMath.LargestExponent
                : owner._link.ToPredictor(_mean[area]);

        /// <summary>Gives Σ F, and finds its scaled derivatives.</summary>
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
                for (int i = 0; i < block.Rows; i++)
                    ChainThroughLink(block.FirstRow + i, i);
            }

            return value;
        }

        /// <summary>The derivatives of F = ρ ∘ h⁻¹, by the rule for an inverse function.</summary>
        private void ChainThroughLink(int g, int i)
        {
            Taylor<double> h = owner._link.Expand(_rows.Eta[0][i]);
            double bend = h.Second * _unit[g];
            double twist = h.Third * _unit[g];
            double rho1 = _rows.Score[0][i];
            double rho2 = -_rows.Curvature[0][i];
            double rho3 = -_rows.Skew[0][i];

            // In the scaled form, F′ = ρ′,  F″ = ρ″ − ρ′h″/h′,  F‴ = ρ‴ − 3ρ″h″/h′ + ρ′(3(h″/h′)² − h‴/h′).
            _information[g] = -rho2;
            _bend[g] = bend;
            _f1[g] = rho1;
            _f2[g] = rho2 - rho1 * bend;
            _f3[g] = rho3 - 3 * rho2 * bend + rho1 * (3 * bend * bend - twist);
        }
    }
}
