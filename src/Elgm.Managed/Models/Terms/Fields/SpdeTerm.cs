namespace Elgm.Models;

/// <summary>
/// The Matérn field with ν = 1, as a Markov field on a mesh's vertices (Lindgren, Rue and Lindström, 2011).
/// </summary>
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

    public static SpdeTerm Read(ITermCall call)
    {
        call.Expect(columns: 2, "mesh", "max_edge", "cutoff", "margin");
        Locations places = LocationsOf(call);
        bool hasFile = call.Text("mesh") is not null;
        double? maxEdge = call.Number("max_edge");
        double? cutoff = call.Number("cutoff");
        double? margin = call.Number("margin");
        if (hasFile && (maxEdge ?? cutoff ?? margin) is null)
            return new(call.LabelOr(DefaultName), places, call.File("mesh", Mesh.Read));
        if (hasFile || maxEdge is not { } edge)
        {
            throw new InputException(
                $"'{call}' needs either mesh = \"file\", or max_edge = length with an optional cutoff and margin"
            );
        }

        RequireEveryLocation(call);
        return new(
            call.LabelOr(DefaultName),
            places,
            call.Made(() => new Mesher(places, edge, cutoff, margin).Build())
        );
    }

    public override LatentPrior CreatePrior() => new SpdePrior(FiniteElements.On(Mesh), null);

    public override Projection Project(LatentTerm rows) => new(_projection.Value.Of(((SpdeTerm)rows).Locations));

    internal override void Validate()
    {
        base.Validate();
        _ = Slots;
    }
}
