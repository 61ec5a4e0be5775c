using Elgm.Data;

namespace Elgm.Models;

/// <summary>The formula and table that a response came from, as far as a model needs to know of them.</summary>
internal interface IResponseSource
{
    /// <summary>The text of the formula, and of any further ones.</summary>
    string Formula { get; }

    /// <summary>The first column on its left.</summary>
    string ResponseColumn { get; }

    FittedRows Rows { get; }

    /// <summary>How many of the table's rows were left out for a missing value.</summary>
    int DroppedRows { get; }

    /// <summary>What the user should know about the way that the data were read.</summary>
    IReadOnlyList<string> Warnings { get; }

    /// <summary>What was taken for granted in reading them, such as which level is a success.</summary>
    IReadOnlyList<string> Notes { get; }

    /// <summary>The predictors' terms at the rows of another table.</summary>
    Predictor[] AtRows(Table table);
}
