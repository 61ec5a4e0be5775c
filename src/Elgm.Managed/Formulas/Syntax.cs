namespace Elgm.Formulas;

/// <summary>A piece of a formula. It prints as R would print it, which is how columns get their names.</summary>
internal abstract record Syntax
{
    public abstract IEnumerable<Syntax> Children { get; }

    /// <summary>The names of the columns that it mentions.</summary>
    public IEnumerable<string> Names()
    {
        var pending = new Stack<Syntax>([this]);
        while (pending.TryPop(out Syntax? syntax))
        {
            if (syntax is NameSyntax name)
                yield return name.Name;
            foreach (Syntax child in syntax.Children.Reverse())
                pending.Push(child);
        }
    }
}

internal sealed record NameSyntax(string Name) : Syntax
{
    /// <summary>Stands for every column that the formula does not otherwise use as its response.</summary>
    public const string Rest = ".";

    public override IEnumerable<Syntax> Children => [];

    public override string ToString() =>
        Name.Length > 0 && (char.IsLetter(Name[0]) || Name[0] == '.') && Name.All(Lexer.IsNameLetter)
            ? Name
            : $"`{Name}`";
}

internal sealed record NumberSyntax(double Value) : Syntax
{
    public override IEnumerable<Syntax> Children => [];

    public override string ToString() => Wording.Exact(Value).ToLowerInvariant();
}

internal sealed record TextSyntax(string Value) : Syntax
{
    public override IEnumerable<Syntax> Children => [];

    public override string ToString() => $"\"{Value}\"";
}

internal sealed record BracketSyntax(Syntax Inner) : Syntax
{
    public override IEnumerable<Syntax> Children => [Inner];

    public override string ToString() => $"({Inner})";
}

internal sealed record UnarySyntax(string Operator, Syntax Operand) : Syntax
{
    public override IEnumerable<Syntax> Children => [Operand];

    public override string ToString() => $"{Operator}{Operand}";
}

internal sealed record BinarySyntax(Syntax Left, string Operator, Syntax Right) : Syntax
{
    public override IEnumerable<Syntax> Children => [Left, Right];

    public override string ToString() =>
        Operator is "^" or ":" or "/" ? $"{Left}{Operator}{Right}" : $"{Left} {Operator} {Right}";
}

/// <summary>An argument given by name, as in <c>k = 20</c>.</summary>
internal sealed record OptionSyntax(string Name, Syntax Value) : Syntax
{
    /// <summary>The value, if it is true or false and so names no column.</summary>
    public bool? Truth => Value is NameSyntax word && bool.TryParse(word.Name, out bool truth) ? truth : null;

    public override IEnumerable<Syntax> Children =>
        Truth is null && Name is not ("name" or "type" or "from" or "mesh" or "graph" or "precision") ? [Value] : [];

    public override string ToString() => $"{Name} = {Value}";
}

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
            throw new InputException(
                $"{Function}() has no option '{unknown}', in '{this}'; {Wording.Suggest(unknown, options)}"
            );
        if (names.Distinct().Count() < names.Length)
            throw new InputException($"an option is given twice in '{this}'");
        Syntax[] columns = [.. Arguments.Where(argument => argument is not OptionSyntax)];
        return columns.Length >= fewest && columns.Length <= most
            ? columns
            : throw new InputException(
                $"{Function}() takes {(columns.Length < fewest ? most > fewest ? "at least " : "" : most > fewest ? "at most " : "")}{Wording.Count(Math.Clamp(columns.Length, fewest, most), "column")}, in '{this}'"
            );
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

    /// <summary>An option that is true or false; false if it is not given.</summary>
    public bool Flag(string name) =>
        Option(name) is { } value
        && (
            new OptionSyntax(name, value).Truth
            ?? throw new InputException($"{name} must be true or false, in '{this}'")
        );

    /// <summary>An option that is a column or an expression; null if it is not given.</summary>
    public Syntax? Column(string name) =>
        Option(name) is TextSyntax
            ? throw new InputException($"{name} must be a column without quotes, in '{this}'")
            : Option(name);

    private Syntax? Option(string name) =>
        Arguments.OfType<OptionSyntax>().FirstOrDefault(option => option.Name == name)?.Value;

    public override string ToString() => $"{Function}({string.Join(", ", Arguments)})";
}
