namespace Elgm.Models;

/// <summary>What a family's response looks like.</summary>
internal enum ResponseForm
{
    /// <summary>A numeric column.</summary>
    Number,

    /// <summary>0 and 1, or a factor with two levels.</summary>
    Binary,

    /// <summary>Successes and failures, or else as <see cref="Binary"/>.</summary>
    Trials,

    /// <summary>One or two times, and whether there was an event.</summary>
    Survival,

    /// <summary>
    /// A number that may be censored: as <see cref="Number"/> or <see cref="Survival"/>, or an interval.
    /// </summary>
    Censorable,

    /// <summary>A factor.</summary>
    Levels,

    /// <summary>A factor whose levels have an order.</summary>
    Ordered,

    /// <summary>Any number of numeric columns.</summary>
    Columns,
}
