using System.Reflection;
using System.Reflection.Emit;
using System.Text.RegularExpressions;
using Elgm.Inference;

namespace Elgm.Tests;

/// <summary>Reads the compiled library, so that only real uses count.</summary>
public partial class LayoutTests
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Instance
        | BindingFlags.Static;

    // A folder may use only those before it.
    private static readonly string[] Layers =
    [
        ".",
        "Execution",
        "Numerics/Lanes",
        "Numerics/Derivatives",
        "Numerics",
        "Numerics/Quadrature",
        "Algebra",
        "Algebra/Solvers",
        "Data",
        "Models/Design",
        "Models/Priors",
        "Models/Space",
        "Models/Structures",
        "Models/Densities",
        "Models/Links",
        "Models/Responses",
        "Models/Curvature",
        "Models/Families",
        "Models/Terms",
        "Models",
        "Formulas",
        "Inference/Records",
        "Inference/Settings",
        "Inference/Laplace",
        "Inference/Search",
        "Inference/Surrogate",
        "Inference/Nodes",
        "Inference/Refining",
        "Inference/Checks",
        "Inference",
        "Posteriors",
        "Posteriors/Drawing",
        "Posteriors/Predicting",
        "Posteriors/Assessing",
        "Output",
        "Api",
    ];

    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    [Fact]
    public void Dependencies_between_folders_point_one_way()
    {
        string root = Path.Combine(Files.Root, "src", "Elgm.Managed");
        var folders = new Dictionary<string, string>();
        foreach (string path in Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories))
        {
            foreach (Match declaration in Declaration().Matches(File.ReadAllText(path)))
                folders[declaration.Groups[1].Value] = Path.GetRelativePath(root, Path.GetDirectoryName(path)!)
                    .Replace('\\', '/');
        }

        // A folder that is not listed is a part of the nearest one above it that is.
        int LayerOfFolder(string folder) =>
            Layers.Contains(folder) ? Array.IndexOf(Layers, folder) : LayerOfFolder(folder[..folder.LastIndexOf('/')]);

        int LayerOf(Type type)
        {
            if (type.DeclaringType is { } outer)
                return LayerOf(outer);
            bool isOurs = type.Assembly == typeof(Model).Assembly;
            return isOurs && folders.TryGetValue(type.Name.Split('`')[0], out string? folder)
                ? LayerOfFolder(folder)
                : -1;
        }

        IEnumerable<string> upward =
            from type in typeof(Model).Assembly.GetTypes()
            where LayerOf(type) >= 0
            from used in UsedBy(type)
            where LayerOf(used) > LayerOf(type)
            select $"{Layers[LayerOf(type)]}: {type.FullName!.Split('+')[0]} uses {used.Name} of {Layers[LayerOf(used)]}";

        Assert.Contains(typeof(FittedModel), UsedBy(typeof(Model)));
        string report = string.Join('\n', upward.Distinct().Order());
        Assert.True(report == "", report);
    }

    [Fact]
    public void The_library_never_writes_to_the_console() =>
        Assert.Equal(
            ["OpenStandardInput"],
            typeof(Model)
                .Assembly.GetTypes()
                .SelectMany(Mentioned)
                .Where(member => member.DeclaringType == typeof(Console))
                .Select(member => member.Name)
                .Distinct()
        );

    private static IEnumerable<Type> UsedBy(Type type) =>
        Mentioned(type)
            .Select(member => member as Type ?? member.DeclaringType)
            .Concat(type.GetFields(Own).Select(field => field.FieldType))
            .Concat(
                type.GetMethods(Own)
                    .SelectMany(method =>
                        method.GetParameters().Select(own => own.ParameterType).Append(method.ReturnType)
                    )
            )
            .Append(type.BaseType)
            .OfType<Type>()
            .SelectMany(Parts);

    private static IEnumerable<Type> Parts(Type type) =>
        type.HasElementType ? Parts(type.GetElementType()!)
        : type.IsGenericParameter ? []
        : type.GenericTypeArguments.SelectMany(Parts).Append(type);

    private static IEnumerable<MemberInfo> Mentioned(Type type)
    {
        foreach (MethodBase method in type.GetMethods(Own).Concat<MethodBase>(type.GetConstructors(Own)))
        {
            byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
            for (int at = 0; at < body.Length; )
            {
                OpCode code = Codes[body[at] == 0xFE ? (short)(0xFE00 | body[at + 1]) : body[at]];
                at += code.Size;
                if (code.OperandType is OperandType.InlineMethod or OperandType.InlineField or OperandType.InlineType)
                    yield return type.Module.ResolveMember(
                        BitConverter.ToInt32(body, at),
                        type.GetGenericArguments(),
                        method.IsGenericMethod ? method.GetGenericArguments() : null
                    )!;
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
