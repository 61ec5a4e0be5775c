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
    /// <summary>Whether it is <c>x | g</c> or <c>x || g</c>.</summary>
    public bool IsBar => Operator is "|" or "||";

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
