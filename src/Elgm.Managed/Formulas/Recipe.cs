using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>All that a response was built from, so that it can be described, saved and built again.</summary>
internal sealed record Recipe(Formula Formula, Table Table, Family Family, Cells? Cells)
{
    /// <summary>The meshes, graphs and matrices that the formula reads or makes, by their path or their settings.</summary>
    public Dictionary<string, object> Resources { get; init; } = [];

    public ResponseStructure Build() => FormulaModel.Build(this);
}
