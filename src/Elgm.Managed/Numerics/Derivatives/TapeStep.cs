namespace Elgm.Numerics;

internal enum Operation
{
    Input,
    Constant,
    Add,
    Subtract,
    Multiply,
    Reciprocal,
    Exp,
    Log,
    Log1P,
    Log1MinusExp,
    Softplus,
    Sqrt,
    LogGamma,
    LogNormalCdf,
    IfLess,
}

/// <summary>One step of a recorded formula.</summary>
/// <param name="operation">What it does.</param>
/// <param name="operands">The earlier steps that it takes.</param>
/// <param name="number">A constant's value, or an input's place.</param>
/// <param name="sources">For an input, a flag for its kind.</param>
internal sealed class TapeStep(Operation operation, TapeStep[] operands, double number = 0, int sources = 0)
{
    public Operation Operation => operation;

    public TapeStep[] Operands => operands;

    public double Number => number;

    /// <summary>The flags of every input that it depends on.</summary>
    public int Sources { get; } = operands.Aggregate(sources, (all, operand) => all | operand.Sources);
}
