namespace Elgm.Models;

/// <summary>Gathers points into groups, by halving the most scattered group again and again.</summary>
internal static class Clusters
{
    /// <summary>For each of some distinct points, the centre of its group. There are <paramref name="count"/> groups, which is fewer than the points.</summary>
    public static (double X, double Y)[] Centres((double X, double Y)[] points, int count)
    {
        List<Group> groups = [new(points, [.. Enumerable.Range(0, points.Length)])];
        while (groups.Count < count)
        {
            Group widest = groups.MaxBy(group => group.Scatter.X + group.Scatter.Y)!;
            bool IsLow(int k) =>
                widest.Scatter.X > widest.Scatter.Y ? points[k].X < widest.Centre.X : points[k].Y < widest.Centre.Y;

            // Points that differ only in their last digits may all lie to one side of their rounded centre.
            if (widest.Members.All(IsLow) || !widest.Members.Any(IsLow))
                break;
            groups.Remove(widest);
            groups.AddRange(widest.Members.GroupBy(IsLow, (_, half) => new Group(points, [.. half])));
        }

        var centres = new (double X, double Y)[points.Length];
        foreach (Group group in groups)
            Array.ForEach(group.Members, k => centres[k] = group.Centre);
        return centres;
    }

    private sealed class Group
    {
        public Group((double X, double Y)[] points, int[] members)
        {
            (Members, Centre) = (members, (members.Average(k => points[k].X), members.Average(k => points[k].Y)));
            Scatter = (
                members.Sum(k => Math.Pow(points[k].X - Centre.X, 2)),
                members.Sum(k => Math.Pow(points[k].Y - Centre.Y, 2))
            );
        }

        public int[] Members { get; }

        public (double X, double Y) Centre { get; }

        /// <summary>The sums of squares about the centre.</summary>
        public (double X, double Y) Scatter { get; }
    }
}
