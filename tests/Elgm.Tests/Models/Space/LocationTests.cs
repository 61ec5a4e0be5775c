using Elgm.Models;

namespace Elgm.Tests;

public sealed class LocationTests
{
    [Theory]
    [InlineData(new[] { 179.5, 178, -179.2 }, -17, "date line")]
    [InlineData(new[] { 359.5, 1, 3 }, 51, "prime meridian")]
    [InlineData(new[] { -179.0, -60, 45, 179 }, 0, "")]
    [InlineData(new[] { 179.5, 178, -179.2 }, 400, "")]
    [InlineData(new[] { 179.5, 178, 180.8 }, -17, "")]
    public void Only_a_region_that_the_longitudes_cut_in_two_gets_a_warning(double[] x, double y, string mention)
    {
        string[] warnings = new Locations(x, Array.ConvertAll(x, _ => y)).Warnings();
        Assert.Equal(mention == "" ? 0 : 1, warnings.Length);
        Assert.All(warnings, warning => Assert.Contains(mention, warning, StringComparison.Ordinal));
    }
}
