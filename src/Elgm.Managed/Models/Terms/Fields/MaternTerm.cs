using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The exact Matérn field at the distinct locations, whose covariance sd² R(range) is dense.</summary>
internal sealed class MaternTerm : FieldTerm
{
    private const double LargestNu = 1000;

    private readonly (double X, double Y)[] _points;
    private readonly int[] _index;
    private readonly Lazy<MaternMatrix> _matrix;

    public MaternTerm(string name, Locations locations, double nu)
        : base(name, locations)
    {
        if (nu is not (> 0 and <= LargestNu))
        {
            throw new InputException(
                $"the smoothness nu is {Wording.Exact(nu)}, but must be positive and at most {LargestNu}"
            );
        }

        (_points, _index) = locations.Distinct();
        _matrix = new(() => new MaternMatrix(_points, new MaternCorrelation(nu)));
    }

    public override IReadOnlyList<EffectSet> Effects => [EffectSet.Numbered(Label, _points.Length)];

    public override IReadOnlyList<Slot> Slots => [new Slot(0, _index)];

    public static MaternTerm Read(ITermCall call)
    {
        call.Expect(columns: 2, "nu");
        RequireEveryLocation(call);
        return new(call.LabelOr(DefaultName), LocationsOf(call), call.Number("nu") ?? 1);
    }

    public override LatentPrior CreatePrior() =>
        new MaternPrior(_matrix.Value, LatentPrior.AllEntries(_points.Length), null);

    public override Projection Project(LatentTerm rows)
    {
        var other = (MaternTerm)rows;
        var fitted = _points.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        if (Array.TrueForAll(other._points, fitted.ContainsKey))
            return new([new Slot(0, Array.ConvertAll(other._index, point => fitted[other._points[point]]))]);

        Extrapolation Krige(double[] hyperparameters, Backend backend) =>
            new FieldKriging(
                _matrix.Value,
                other._points,
                other._index,
                hyperparameters[0],
                hyperparameters[1],
                backend
            );
        return new([], Krige, IsDense: true);
    }

    internal override void Validate()
    {
        base.Validate();
        DenseLimit.Require(_points.Length, $"the dense field '{Label}' has", "use spde(x, y, max_edge = ...)");
    }
}
