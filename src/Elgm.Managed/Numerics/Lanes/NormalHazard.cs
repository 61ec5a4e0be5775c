using System.Runtime.CompilerServices;
using static Elgm.Numerics.LaneMath;

namespace Elgm.Numerics;

/// <summary>The normal hazard φ(x)/Φ(−x) = x + 1/(x + ε), by its remainder ε, from which its derivatives do not cancel.</summary>
internal static class NormalHazard
{
    /// <summary>ε(x) for finite x ≥ 0, to a relative 2e-15. It falls from 1.25 and tends to 2/x.</summary>
    [MethodImpl(Inline)]
    public static T Remainder<T>(T x)
        where T : struct, ILanes<T>
    {
        // A Chebyshev fit of (x + 4) ε in q = (x − 4)/(x + 4), made by tests/reference/normal_hazard.py.
        T inverse = 1.0 / (x + 4.0);
        T q = (x - 4.0) * inverse;
        T q2 = q * q;
        T q4 = q2 * q2;

        // Horner's rule in q⁴, over cubics in q.
        T c6 = Cubic(
            q,
            q2,
            -1.0329340651234487e-05,
            -4.344304745207944e-06,
            1.0673827524931863e-06,
            4.5891974006319834e-07
        );
        T c5 = Cubic(
            q,
            q2,
            -0.00017582918227199704,
            -6.749193689197467e-05,
            5.076174440407136e-05,
            2.0590539265937953e-05
        );
        T c4 = Cubic(
            q,
            q2,
            -0.0012991823479945159,
            -0.0004272313756957101,
            0.000502732626826107,
            0.0001792484901083081
        );
        T c3 = Cubic(
            q,
            q2,
            -0.0075081524188856386,
            -0.0022776315621367118,
            0.0031786554216616104,
            0.000980209935411698
        );
        T c2 = Cubic(q, q2, -0.03849636326566045, -0.014672884463110917, 0.017242599901845585, 0.005569406123582557);
        T c1 = Cubic(q, q2, -0.158686764360186, -0.13000728137661677, 0.08245714849668899, 0.041927799121952006);
        T c0 = Cubic(q, q2, 3.4598699349849493, -1.8535921784840332, 0.14950199498752437, 0.44574305574217044);
        T sum = T.MultiplyAdd(c6, q4, c5);
        sum = T.MultiplyAdd(sum, q4, c4);
        sum = T.MultiplyAdd(sum, q4, c3);
        sum = T.MultiplyAdd(sum, q4, c2);
        sum = T.MultiplyAdd(sum, q4, c1);
        sum = T.MultiplyAdd(sum, q4, c0);
        return sum * inverse;
    }
}
