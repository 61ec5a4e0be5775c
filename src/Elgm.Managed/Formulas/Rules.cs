using Elgm.Data;
using Elgm.Models;

namespace Elgm.Formulas;

/// <summary>
/// The defaults by which a formula reads its data. What they decide goes into <see cref="Conventions"/>, so they may be
/// improved without changing a saved fit.
/// </summary>
internal class Rules : TermRules
{
    public static Rules Current { get; } = new();

    /// <summary>The format version whose fits these rules were made for.</summary>
    public virtual int Version => 2;

    /// <summary>
    /// Whether a row counts as often as its case weight says in all that is settled, and so is dropped at zero.
    /// </summary>
    public virtual bool CountsWeights => true;

    /// <inheritdoc cref="Times.FillsGaps"/>
    public virtual bool FillsGaps => false;

    /// <summary>A family of survival times, with the way that it finds and counts ties.</summary>
    public virtual Family ForTies(Family family) => family;

    /// <summary>Whether a column holds numbers, and not levels.</summary>
    public virtual bool IsNumeric(Column column, ModelFrame frame) => ColumnType.IsNumeric(column, frame.Place);

    /// <summary>A whole column as a factor.</summary>
    public virtual LevelCodes Levels(Column column) => column.ToFactor();

    /// <summary>A column of a frame as a factor.</summary>
    public virtual LevelCodes Levels(Column column, ModelFrame frame) => frame.LevelsOf(column);

    /// <summary>What <c>scale()</c> subtracts and divides by.</summary>
    public virtual double[] MeanAndSd(NumberColumn x) => [x.Mean(), x.StandardDeviation()];
}
