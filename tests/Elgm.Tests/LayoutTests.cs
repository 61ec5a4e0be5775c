using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;

namespace Elgm.Tests;

/// <summary>Reads the compiled library, so that only real uses count.</summary>
public partial class LayoutTests
{
    private const BindingFlags Own = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    // A folder may use those before it. Two pairs are one layer each: a family makes its likelihood, and a formula its response.
    private static readonly string[] Layers =
    [
        "Elgm.Managed", "Runtime", "Calculus", "Algebra", "Quadrature", "Design", "Data", "Priors", "Space", "Structures", "Families Likelihoods", "Latent",
        "Inference", "Refining", "Diagnosing", "Formulas Models", "Fitting", "Results", "Predicting", "Assessing", "Saving", "Front",
    ];

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields().Select(field => (OpCode)field.GetValue(null)!).ToDictionary(code => code.Value);

    [Fact]
    public void Dependencies_between_folders_point_one_way()
    {
        var folders = Directory.EnumerateFiles(Path.Combine(Files.Root, "src", "Elgm.Managed"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(path => Declaration().Matches(File.ReadAllText(path)).Select(match => (Name: match.Groups[1].Value, Folder: Path.GetFileName(Path.GetDirectoryName(path))!)))
            .Distinct().ToDictionary();
        int LayerOf(Type type) => type.DeclaringType is { } outer ? LayerOf(outer)
            : type.Assembly == typeof(Model).Assembly && folders.TryGetValue(type.Name.Split('`')[0], out string? folder) ? Array.FindIndex(Layers, layer => layer.Split(' ').Contains(folder))
            : -1;

        Assert.Empty(folders.Values.Except(Layers.SelectMany(layer => layer.Split(' '))));
        Assert.Contains(typeof(Fitting.FittedModel), UsedBy(typeof(Model)));
        Assert.Equal("", string.Join('\n', typeof(Model).Assembly.GetTypes().Where(type => LayerOf(type) >= 0)
            .SelectMany(type => UsedBy(type).Where(used => LayerOf(used) > LayerOf(type)).Select(used => $"{type.FullName} uses {used.Name}")).Distinct()));
    }

    [Fact]
    public void The_library_never_writes_to_the_console() =>
        Assert.Equal(["OpenStandardInput"], typeof(Model).Assembly.GetTypes().SelectMany(Mentioned).Where(member => member.DeclaringType == typeof(Console)).Select(member => member.Name).Distinct());

    private static IEnumerable<Type> UsedBy(Type type) => Mentioned(type).Select(member => member as Type ?? member.DeclaringType)
        .Concat(type.GetFields(Own).Select(field => field.FieldType)).Concat(type.GetMethods(Own).SelectMany(method => method.GetParameters().Select(own => own.ParameterType).Append(method.ReturnType)))
        .Append(type.BaseType).OfType<Type>().SelectMany(Parts);

    private static IEnumerable<Type> Parts(Type type) => type.HasElementType ? Parts(type.GetElementType()!) : type.IsGenericParameter ? [] : type.GenericTypeArguments.SelectMany(Parts).Append(type);

    private static IEnumerable<MemberInfo> Mentioned(Type type)
    {
        foreach (MethodBase method in type.GetMethods(Own).Concat<MethodBase>(type.GetConstructors(Own)))
        {
            byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
            for (int at = 0; at < body.Length;)
            {
                OpCode code = Codes[body[at] == 0xFE ? (short)(0xFE00 | body[at + 1]) : body[at]];
                at += code.Size;
                if (code.OperandType is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType)
                    yield return type.Module.ResolveMember(BitConverter.ToInt32(body, at), type.GetGenericArguments(), method.IsGenericMethod ? method.GetGenericArguments() : null)!;
                at += code.OperandType switch
                {
                    OperandType.InlineNone => 0,
                    OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                    OperandType.InlineVar => 2,
                    OperandType.InlineI8 or OperandType.InlineR => 8,
                    OperandType.InlineSwitch => 4 + 4 * BitConverter.ToInt32(body, at),
                    _ => 4,
                };
            }
        }
    }

    [GeneratedRegex(@"^(?:public|internal)[\w ]* (?:class|struct|record|interface|enum) (\w+)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
