using System.Globalization;
using System.Runtime.CompilerServices;

namespace Elgm.Data;

/// <summary>How a cell spells a number.</summary>
internal enum Spelling
{
    /// <summary>It is not a number.</summary>
    None,

    /// <summary>The number says all that the text does.</summary>
    Plain,

    /// <summary>1.10 or 1e3: usually just a number, but possibly a code that differs from 1.1 or 1000.</summary>
    Padded,

    /// <summary>01, or more digits than a double holds: as a group it must keep its text.</summary>
    Code,
}

/// <summary>Reads the numbers in a text file, the same in every culture.</summary>
internal static class NumberText
{
    // Integers of this many digits and these powers of ten are exact doubles, so their quotient is correctly rounded.
    private const int ExactDigits = 15;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    public static bool IsCode(string word) => Read(word, '.', out _) == Spelling.Code;

    [MethodImpl(Inline)]
    public static Spelling Read(ReadOnlySpan<char> text, char point, out double value)
    {
        value = double.NaN;
        if (text.IsEmpty || text[0] > '9')
            return text.Length is 3 or 8 && (text[0] | 0x20) == 'i'
                ? ReadUnusual(text, point, out value)
                : Spelling.None;
        ReadOnlySpan<char> body = text[0] == '-' ? text[1..] : text;
        long digits = 0;
        int pointAt = -1;
        for (int i = 0; i < body.Length; i++)
        {
            if (char.IsAsciiDigit(body[i]))
                digits = digits * 10 + (body[i] - '0');
            else if (body[i] == point && pointAt < 0)
                pointAt = i;
            else
                return ReadUnusual(text, point, out value);
        }

        int count = pointAt < 0 ? body.Length : body.Length - 1;
        if (count is 0 or > ExactDigits)
            return ReadUnusual(text, point, out value);
        double size = pointAt < 0 ? digits : digits / PowersOfTen[count - pointAt];
        value = text[0] == '-' ? -size : size;
        return count > 1 && body[0] == '0' && pointAt != 1 ? Spelling.Code
            : pointAt >= 0 && body[^1] == '0' && !double.IsInteger(size) ? Spelling.Padded
            : Spelling.Plain;
    }

    private static Spelling ReadUnusual(ReadOnlySpan<char> text, char point, out double value)
    {
        ReadOnlySpan<char> body = text.TrimStart("+-");
        if (
            body.Equals("Inf", StringComparison.OrdinalIgnoreCase)
            || body.Equals("Infinity", StringComparison.OrdinalIgnoreCase)
        )
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return Spelling.Padded;
        }

        ReadOnlySpan<char> pointed = point == '.' ? text : text.ToString().Replace('.', '?').Replace(point, '.');
        if (
            !double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            || double.IsNaN(value)
        )
        {
            value = double.NaN;
            return Spelling.None;
        }

        return body.Length > ExactDigits && !body.ContainsAnyExceptInRange('0', '9') ? Spelling.Code : Spelling.Padded;
    }
}
