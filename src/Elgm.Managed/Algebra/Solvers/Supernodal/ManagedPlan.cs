namespace Elgm.Algebra;

/// <summary>Elgm's own solver. With a single supernode it is one dense Cholesky factorisation.</summary>
internal sealed class ManagedPlan(string name, Supernodes shape, SymmetricPattern pattern, Backend backend)
    : SupernodalPlan(name, shape, pattern, backend)
{
    public override Cholesky NewFactor() => new ManagedFactor(this);
}
