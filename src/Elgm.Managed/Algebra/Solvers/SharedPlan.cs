namespace Elgm.Algebra;

/// <summary>A pattern that is analysed once for each back end, by whichever thread needs that first.</summary>
internal sealed class SharedPlan(SymmetricPattern pattern)
{
    private readonly Dictionary<Backend, CholeskyPlan> _plans = [];
    private readonly Lock _gate = new();

    public SymmetricPattern Pattern => pattern;

    public CholeskyPlan On(Backend backend)
    {
        lock (_gate)
        {
            if (!_plans.TryGetValue(backend, out CholeskyPlan? plan))
                _plans[backend] = plan = backend.Analyse(pattern);
            return plan;
        }
    }
}
