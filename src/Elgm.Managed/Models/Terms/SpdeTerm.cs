using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The Matérn field with ν = 1, as a Markov field on a mesh's vertices (Lindgren, Rue and Lindström, 2011).</summary>
internal sealed class SpdeTerm : FieldTerm
{
    private readonly Lazy<Mesh> _mesh;
    private readonly Lazy<MeshProjection> _projection;
    private readonly Lazy<Slot[]> _slots;

    /// <summary>The mesh is not asked for until it is needed, which for new rows it never is.</summary>
    public SpdeTerm(string name, Locations locations, Func<Mesh> mesh)
        : base(name, locations)
    {
        _mesh = new(mesh);
        _projection = new(() => new MeshProjection(_mesh.Value));
        _slots = new(() => _projection.Value.Of(locations));
    }

    public Mesh Mesh => _mesh.Value;

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, _mesh.Value.Vertices.Count)];

    public override IReadOnlyList<Slot> Slots => _slots.Value;

    public override LatentPrior CreatePrior() => new SpdePrior(new Elements(_mesh.Value), null);

    public override Projection Project(LatentTerm rows) => new(_projection.Value.Of(((SpdeTerm)rows).Locations));

    internal override void Validate()
    {
        base.Validate();
        _ = Slots;
    }

    /// <summary>The lumped mass matrix C and the stiffness G of linear elements, and C, G and GC⁻¹G on the entries of Q.</summary>
    private sealed class Elements
    {
        public Elements(Mesh mesh)
        {
            int size = mesh.Vertices.Count;
            (int I, int J, int K)[] Corners(int t) =>
                mesh.Triangles[t] is var (a, b, c) ? [(a, b, c), (b, c, a), (c, a, b)] : [];
            var builder = new PatternBuilder(size);
            foreach ((int i, int j, _) in Enumerable.Range(0, mesh.Triangles.Count).SelectMany(Corners))
                builder.Add(i, j);
            Neighbours = builder.Build();
            (Mass, Stiffness) = (new double[size], new double[Neighbours.Count]);
            for (int t = 0; t < mesh.Triangles.Count; t++)
            {
                foreach ((int i, int j, int k) in Corners(t))
                {
                    // The edge ij has half the cotangent of the opposite angle.
                    ((double X, double Y) a, (double X, double Y) b, (double X, double Y) c, double area) = (
                        mesh.Vertices[i],
                        mesh.Vertices[j],
                        mesh.Vertices[k],
                        Math.Abs(mesh.Area(t))
                    );
                    double weight = ((a.X - c.X) * (b.X - c.X) + (a.Y - c.Y) * (b.Y - c.Y)) / (4 * area);
                    Mass[k] += area / 3;
                    Stiffness[Neighbours.PositionOf(i, j)] -= weight;
                    Stiffness[Neighbours.Starts[i]] += weight;
                    Stiffness[Neighbours.Starts[j]] += weight;
                }
            }

            (Entries, Parts) = Square();
        }

        public SymmetricPattern Neighbours { get; }

        public double[] Mass { get; }

        public double[] Stiffness { get; }

        public (int Row, int Column)[] Entries { get; }

        public (double C, double G, double Gcg)[] Parts { get; }

        private ((int, int)[], (double, double, double)[]) Square()
        {
            List<(int Other, double G)>[] rows = [.. Mass.Select(_ => new List<(int, double)>())];
            foreach ((int p, (int i, int j)) in Neighbours.Entries().Index())
            {
                rows[i].Add((j, Stiffness[p]));
                if (i != j)
                    rows[j].Add((i, Stiffness[p]));
            }

            var builder = new PatternBuilder(Mass.Length);
            Array.ForEach(rows, row => builder.AddClique([.. row.Select(entry => entry.Other).Order()]));
            SymmetricPattern pattern = builder.Build();
            var parts = new (double C, double G, double Gcg)[pattern.Count];
            for (int k = 0; k < Mass.Length; k++)
            {
                parts[pattern.Starts[k]].C = Mass[k];
                foreach ((int i, double gi) in rows[k])
                {
                    parts[pattern.PositionOf(i, k)].G = gi;
                    foreach ((int j, double gj) in rows[k].Where(entry => entry.Other <= i))
                        parts[pattern.PositionOf(i, j)].Gcg += gi * gj / Mass[k];
                }
            }

            return (pattern.Entries(), parts);
        }
    }

    /// <summary>Q = K C⁻¹ K / (4πκ²sd²) with K = κ²C + G and κ² = 8/range², so log |Q| needs only the smaller factor of K.</summary>
    private sealed class SpdePrior(Elements elements, SparseDeterminant? determinant)
        : LatentPrior(elements.Mass.Length, elements.Entries)
    {
        private readonly double _logMass = elements.Mass.Sum(Math.Log);

        public override LatentPrior ForThread(Backend backend) =>
            new SpdePrior(elements, new SparseDeterminant(elements.Neighbours, backend));

        public override double Precision(ReadOnlySpan<double> hyperparameters, Span<double> destination)
        {
            (double kappa2, double scale) = Parameters(hyperparameters);
            Combine(scale * kappa2, 2 * scale, scale / kappa2, destination);
            elements.Stiffness.CopyTo(determinant!.Matrix, 0);
            for (int k = 0; k < Size; k++)
                determinant.Matrix[elements.Neighbours.Starts[k]] += kappa2 * elements.Mass[k];
            return 2 * determinant.Logarithm() - _logMass + Size * Math.Log(scale / kappa2);
        }

        public override double Derivative(ReadOnlySpan<double> hyperparameters, int which, Span<double> destination)
        {
            // Both sd⁻² and κ² have the derivative −2/x times themselves.
            ((double kappa2, double scale), double chain) = (Parameters(hyperparameters), -2 / hyperparameters[which]);
            if (which == 0)
            {
                Combine(chain * scale * kappa2, chain * 2 * scale, chain * scale / kappa2, destination);
                return chain * Size;
            }

            Combine(chain * scale * kappa2, 0, -chain * scale / kappa2, destination);
            double[] inverse = determinant!.FoldedInverse();
            double trace = 0;
            for (int k = 0; k < Size; k++)
                trace += inverse[elements.Neighbours.Starts[k]] * elements.Mass[k];
            return chain * (2 * kappa2 * trace - Size);
        }

        public override void Dispose()
        {
            determinant?.Dispose();
            base.Dispose();
        }

        private static (double Kappa2, double Scale) Parameters(ReadOnlySpan<double> hyperparameters) =>
            (
                8 / (hyperparameters[1] * hyperparameters[1]),
                1 / (4 * Math.PI * hyperparameters[0] * hyperparameters[0])
            );

        [System.Runtime.CompilerServices.MethodImpl(Hot)]
        private void Combine(double c, double g, double gcg, Span<double> destination)
        {
            (double C, double G, double Gcg)[] parts = elements.Parts;
            for (int e = 0; e < parts.Length; e++)
                destination[e] = c * parts[e].C + g * parts[e].G + gcg * parts[e].Gcg;
        }
    }
}
