namespace Elgm;

/// <summary>How a Cox model treats deaths at the same time.</summary>
public enum Ties
{
    /// <summary>Each further death sees a share of the tied subjects' risk taken away.</summary>
    Efron,

    /// <summary>Every death sees the whole risk set.</summary>
    Breslow,
}
