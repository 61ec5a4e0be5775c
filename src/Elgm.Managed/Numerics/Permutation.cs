namespace Elgm.Numerics;

/// <summary>Arrays that hold each of 0 to n − 1 once.</summary>
internal static class Permutation
{
    /// <summary>The place of each value.</summary>
    public static int[] Invert(ReadOnlySpan<int> permutation)
    {
        int[] inverse = new int[permutation.Length];
        for (int k = 0; k < permutation.Length; k++)
            inverse[permutation[k]] = k;
        return inverse;
    }
}
