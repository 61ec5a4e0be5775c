using System.Runtime.CompilerServices;
using Elgm.Numerics;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace Elgm.Models;

/// <summary>A function ℓ of a row's predictor η, with ℓ′, the curvature c = −ℓ″, and its skew c′.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Expansion<T>(T value, T score, T curvature, T skew)
{
    public readonly T Value = value;
    public readonly T Score = score;
    public readonly T Curvature = curvature;
    public readonly T Skew = skew;
}

/// <summary>
/// A row's log density in closed form, from one predictor and two sufficient statistics. Zero statistics give zero.
/// </summary>
internal interface IRowFormula
{
    Expansion<T> At<T>(T eta, T first, T second)
        where T : struct, ILanes<T>;
}

/// <summary>The one loop that takes any closed form over a block of rows, at any vector width.</summary>
internal sealed class FormulaDensity<TFormula>(TFormula formula, double[] first, double[] second, double constant)
    : RowDensity(constant)
    where TFormula : struct, IRowFormula
{
    [MethodImpl(Hot)]
    public override double Evaluate(Simd simd, RowBlock block, RowBuffers rows) =>
        simd.Run(new Loop(formula, first, second, block.FirstRow, block.Rows, rows));

    public override void Contract(Simd simd, RowBlock block, RowBuffers rows)
    {
        Evaluate(simd, block, rows);
        simd.Multiply(rows.Variance[0], rows.Skew[0], rows.Skew[0]);
    }

    private readonly struct Loop(
        TFormula formula,
        double[] first,
        double[] second,
        int start,
        int count,
        RowBuffers rows
    ) : ILaneLoop
    {
        [MethodImpl(Hot | MethodImplOptions.NoInlining)]
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            int padded = (count + T.Count - 1) / T.Count * T.Count;
            ref double eta = ref GetReference(rows.Eta[0].AsSpan(0, padded));
            ref double firsts = ref GetReference(first.AsSpan(start, padded));
            ref double seconds = ref GetReference(second.AsSpan(start, padded));
            ref double value = ref rows.Value[0];
            ref double score = ref rows.Score[0][0];
            ref double curvature = ref rows.Curvature[0][0];
            ref double skew = ref rows.Skew[0][0];
            TFormula inRegisters = formula;
            T sum = 0.0;
            for (int i = 0; i < padded; i += T.Count)
            {
                Expansion<T> row = inRegisters.At(T.Load(in eta, i), T.Load(in firsts, i), T.Load(in seconds, i));
                sum += row.Value;
                row.Value.Store(ref value, i);
                row.Score.Store(ref score, i);
                row.Curvature.Store(ref curvature, i);
                row.Skew.Store(ref skew, i);
            }

            return sum.Sum();
        }
    }
}
