using Elgm.Numerics;
using MathNet.Numerics;

namespace Elgm.Tests;

public class LaneMathTests
{
    [Theory, MemberData(nameof(Backends.Widths), MemberType = typeof(Backends))]
    public void Elementary_functions_are_within_a_few_ulps(string width)
    {
        Simd simd = Backends.Width(width);
        var random = new Random(1);
        for (int trial = 0; trial < 3000; trial++)
        {
            double x = (2 * random.NextDouble() - 1) * (trial % 2 == 0 ? 700 : 2),
                positive = Math.Exp(x),
                tiny = x * 1e-20;
            Relative(positive, simd.Run(new Apply('e', x)), 5e-16);
            Near(Math.Log(positive), simd.Run(new Apply('l', positive)), 5e-16 * Math.Abs(x));
            Relative(tiny, simd.Run(new Apply('p', tiny)), 5e-16);
            double exact = positive % 1 * 3 + 0.25;
            Relative(Math.Log(exact), simd.Run(new Apply('p', exact - 1)), exact > 0.5 ? 6e-16 : 2e-15);
        }

        Assert.Equal(0, simd.Run(new Apply('e', -1e5)));
        Assert.True(double.IsFinite(simd.Run(new Apply('e', 1e5))));
    }

    [Theory, MemberData(nameof(Backends.Widths), MemberType = typeof(Backends))]
    public void Segment_loops_match_plain_ones_at_every_length(string width)
    {
        Simd simd = Backends.Width(width);
        int[] lengths = [.. Enumerable.Range(1, 40)];
        double[] a = Generate.Map(Generate.LinearRange(1, lengths.Sum()), Math.Sin),
            b = Generate.Map(a, Math.Exp);
        double[] sums = new double[lengths.Length],
            spread = new double[a.Length];
        simd.DotBySegment(lengths, a, b, sums);
        simd.AddScaledBySegment(lengths, sums, a, spread);
        for (int s = 0, start = 0; s < lengths.Length; start += lengths[s++])
        {
            Near(Enumerable.Range(start, lengths[s]).Sum(i => a[i] * b[i]), sums[s], 1e-13);
            Assert.All(Enumerable.Range(start, lengths[s]), i => Assert.Equal(sums[s] * a[i], spread[i]));
        }
    }

    [Theory, InlineData(0.01), InlineData(3), InlineData(49.9), InlineData(50.1), InlineData(1e6), InlineData(1e14)]
    public void The_rising_factorial_is_its_product(double r)
    {
        foreach (int y in new[] { 0, 1, 2, 30, 400 })
        {
            (double value, double slope) = RisingFactorial.Scaled(r, y);
            Near(Enumerable.Range(0, y).Sum(k => Math.Log((r + k) / r)), value, 1e-11);
            Near(Enumerable.Range(0, y).Sum(k => -k / (r + k)), r * slope, 1e-10);
        }
    }

    private readonly struct Apply(char function, double x) : ILaneLoop
    {
        public double Run<T>()
            where T : struct, ILanes<T>
        {
            double[] lanes = new double[T.Count];
            (
                function switch
                {
                    'e' => LaneMath.Exp<T>(x),
                    'l' => LaneMath.Log<T>(x),
                    _ => LaneMath.Log1P<T>(x),
                }
            ).Store(ref lanes[0], 0);
            return lanes[^1];
        }
    }
}
