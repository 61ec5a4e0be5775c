using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The matrices of linear elements on a mesh.</summary>
/// <param name="Neighbours">The pattern of G: the mesh's vertices and edges.</param>
/// <param name="Mass">The diagonal of the lumped mass matrix C.</param>
/// <param name="Stiffness">The stiffness matrix G.</param>
/// <param name="Entries">The entries of GC⁻¹G, which are those of Q.</param>
/// <param name="Parts">C, G and GC⁻¹G on those entries.</param>
internal sealed record FiniteElements(
    SymmetricPattern Neighbours,
    double[] Mass,
    double[] Stiffness,
    (int Row, int Column)[] Entries,
    (double C, double G, double Gcg)[] Parts
)
{
    /// <summary>The analysis of that pattern.</summary>
    public SharedPlan Plan { get; } = new(Neighbours);

    public static FiniteElements On(Mesh mesh)
    {
        var builder = new PatternBuilder(mesh.Vertices.Count);
        foreach ((int i, int j, _) in mesh.Triangles.SelectMany(Rotations))
            builder.Add(i, j);
        SymmetricPattern neighbours = builder.Build();

        double[] mass = new double[mesh.Vertices.Count];
        double[] stiffness = new double[neighbours.Count];
        for (int t = 0; t < mesh.Triangles.Count; t++)
        {
            double area = Math.Abs(mesh.Area(t));
            foreach ((int i, int j, int k) in Rotations(mesh.Triangles[t]))
            {
                // The edge ij has half the cotangent of the opposite angle.
                (double X, double Y) a = mesh.Vertices[i];
                (double X, double Y) b = mesh.Vertices[j];
                (double X, double Y) c = mesh.Vertices[k];
                double weight = ((a.X - c.X) * (b.X - c.X) + (a.Y - c.Y) * (b.Y - c.Y)) / (4 * area);
                mass[k] += area / 3;
                stiffness[neighbours.PositionOf(i, j)] -= weight;
                stiffness[neighbours.Starts[i]] += weight;
                stiffness[neighbours.Starts[j]] += weight;
            }
        }

        return WithSquare(neighbours, mass, stiffness);
    }

    private static (int I, int J, int K)[] Rotations((int A, int B, int C) corners)
    {
        (int a, int b, int c) = corners;
        return [(a, b, c), (b, c, a), (c, a, b)];
    }

    private static FiniteElements WithSquare(SymmetricPattern neighbours, double[] mass, double[] stiffness)
    {
        List<(int Other, double G)>[] rows = [.. mass.Select(_ => new List<(int, double)>())];
        foreach ((int position, (int i, int j)) in neighbours.Entries().Index())
        {
            rows[i].Add((j, stiffness[position]));
            if (i != j)
                rows[j].Add((i, stiffness[position]));
        }

        var builder = new PatternBuilder(mass.Length);
        foreach (List<(int Other, double G)> row in rows)
            builder.AddClique([.. row.Select(entry => entry.Other).Order()]);
        SymmetricPattern pattern = builder.Build();

        // (GC⁻¹G)ᵢⱼ = Σₖ Gᵢₖ Gⱼₖ / Cₖ
        var parts = new (double C, double G, double Gcg)[pattern.Count];
        for (int k = 0; k < mass.Length; k++)
        {
            parts[pattern.Starts[k]].C = mass[k];
            foreach ((int i, double gi) in rows[k])
            {
                parts[pattern.PositionOf(i, k)].G = gi;
                foreach ((int j, double gj) in rows[k].Where(entry => entry.Other <= i))
                    parts[pattern.PositionOf(i, j)].Gcg += gi * gj / mass[k];
            }
        }

        return new(neighbours, mass, stiffness, pattern.Entries(), parts);
    }
}
