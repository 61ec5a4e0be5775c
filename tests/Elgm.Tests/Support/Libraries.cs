namespace Elgm.Tests;

/// <summary>A test that needs PROJ.</summary>
public sealed class WithProjAttribute : TheoryAttribute
{
    public WithProjAttribute() => Skip = Gis.Proj.IsInstalled ? null : "PROJ is not installed";
}

/// <summary>A test that needs ReadStat.</summary>
public sealed class WithReadStatAttribute : TheoryAttribute
{
    public WithReadStatAttribute() => Skip = Readers.ReadStat.IsInstalled ? null : "ReadStat is not installed";
}
