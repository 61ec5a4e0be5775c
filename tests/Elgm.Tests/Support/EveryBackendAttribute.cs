using Xunit.Abstractions;
using Xunit.Sdk;

namespace Elgm.Tests;

/// <summary>
/// Marks tests of numerical code that use the default back end. The build runs them again on the managed one, and at
/// the other vector widths. A test that takes <see cref="Backends.All"/> has no need of it.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
[TraitDiscoverer("Elgm.Tests.EveryBackendDiscoverer", "Elgm.Tests")]
public sealed class EveryBackendAttribute : Attribute, ITraitAttribute;

/// <summary>Gives xUnit the trait that <c>build.cake</c> filters by.</summary>
public sealed class EveryBackendDiscoverer : ITraitDiscoverer
{
    public IEnumerable<KeyValuePair<string, string>> GetTraits(IAttributeInfo traitAttribute) =>
        [new("Backend", "Every")];
}
