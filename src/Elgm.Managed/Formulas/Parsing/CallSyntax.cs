namespace Elgm.Formulas;

/// <summary>A function or a term with its arguments, which it reads and checks.</summary>
internal sealed record CallSyntax(string Function, IReadOnlyList<Syntax> Arguments) : Syntax
{
    public override IEnumerable<Syntax> Children => Arguments;

    /// <summary>The argument of a function that takes just one.</summary>
    public Syntax Only =>
        Arguments is [not OptionSyntax and var only]
            ? only
            : throw new InputException($"{Function}() takes one unnamed argument, in '{this}'");

    /// <summary>The unnamed arguments, once their number and the names of the others have been checked.</summary>
    public Syntax[] Columns(int fewest, int most, params string[] options)
    {
        string[] names = [.. Arguments.OfType<OptionSyntax>().Select(option => option.Name)];
        if (Array.Find(names, name => !options.Contains(name)) is { } unknown)
        {
            throw new InputException(
                $"{Function}() has no option '{unknown}', in '{this}'; {Wording.Suggest(unknown, options)}"
            );
        }

        if (names.Distinct().Count() < names.Length)
            throw new InputException($"an option is given twice in '{this}'");
        Syntax[] columns = [.. Arguments.Where(argument => argument is not OptionSyntax)];
        if (columns.Length >= fewest && columns.Length <= most)
            return columns;

        string bound = columns.Length < fewest ? "at least " : "at most ";
        string count = Wording.Count(Math.Clamp(columns.Length, fewest, most), "column");
        throw new InputException($"{Function}() takes {(fewest == most ? "" : bound)}{count}, in '{this}'");
    }

    /// <summary>An option that is a number or a fraction; null if it is not given.</summary>
    public double? Number(string name) =>
        Option(name) switch
        {
            null => null,
            NumberSyntax number => number.Value,
            UnarySyntax { Operator: "-", Operand: NumberSyntax number } => -number.Value,
            BinarySyntax { Left: NumberSyntax top, Operator: "/", Right: NumberSyntax bottom } => top.Value
                / bottom.Value,
            _ => throw new InputException($"{name} must be a number, in '{this}'"),
        };

    /// <summary>An option that is text; null if it is not given.</summary>
    public string? Text(string name) =>
        Option(name) switch
        {
            null => null,
            TextSyntax { Value: not "" } text => text.Value,
            _ => throw new InputException($"{name} must be text in quotes, in '{this}'"),
        };

    public bool IsText(string name) => Option(name) is TextSyntax;

    /// <summary>An option that is true or false; false if it is not given.</summary>
    public bool Flag(string name)
    {
        if (Option(name) is not { } value)
            return false;
        return new OptionSyntax(name, value).Truth
            ?? throw new InputException($"{name} must be true or false, in '{this}'");
    }

    /// <summary>An option that is a column or an expression; null if it is not given.</summary>
    public Syntax? Column(string name) =>
        Option(name) is TextSyntax
            ? throw new InputException($"{name} must be a column without quotes, in '{this}'")
            : Option(name);

    private Syntax? Option(string name) =>
        Arguments.OfType<OptionSyntax>().FirstOrDefault(option => option.Name == name)?.Value;

    public override string ToString() => $"{Function}({string.Join(", ", Arguments)})";
}
