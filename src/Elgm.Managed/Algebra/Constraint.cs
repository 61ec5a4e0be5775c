namespace Elgm.Algebra;

/// <summary>Σ weight · value = 0, over some latent values that no other constraint has.</summary>
/// <param name="Values">Their places. The first is pinned while H is factorised.</param>
/// <param name="Weights">Their weights.</param>
/// <param name="PinShare">The share of H's diagonal there that amounts to about one prior sd.</param>
internal sealed record Constraint(int[] Values, double[] Weights, double PinShare)
{
    public Constraint Renumber(Func<int, int> place) =>
        this with
        {
            Values = Array.ConvertAll(Values, value => place(value)),
        };
}
