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

    /// <summary>1.10: usually just a number, but as a label it differs from 1.1.</summary>
    Padded,

    /// <summary>01, 1E3, or more digits than a double holds: as a label it must keep its text.</summary>
    Code,
}

/// <summary>Reads the numbers in a text file, the same in every culture.</summary>
internal static class NumberText
{
    /// <summary>The most decimals of a <see cref="Spelling.Padded"/> number.</summary>
    public const int MostDecimals = ExactDigits;

    // Integers of this many digits and these powers of ten are exact doubles, so their quotient is correctly rounded.
    private const int ExactDigits = 15;

    // Typesetters, and text that is pasted from them, write a negative number with one of these.
    private const char Minus = '\u2212';
    private const char EnDash = '\u2013';

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Whether text is only digits, and more of them than a double is sure to hold.</summary>
    public static bool IsLongInteger(ReadOnlySpan<char> text) =>
        text.Length > ExactDigits && !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>The value is NaN if the text is not a number.</summary>
    public static Spelling Read(ReadOnlySpan<char> text, char point, out double value) =>
        Read(text, point, out value, out _);

    /// <summary>Also counts the decimals of a <see cref="Spelling.Padded"/> number.</summary>
    [MethodImpl(Inline)]
    public static Spelling Read(ReadOnlySpan<char> text, char point, out double value, out int decimals)
    {
        value = double.NaN;
        decimals = 0;
        if (text.IsEmpty)
            return Spelling.None;
        if (text[0] > '9')
        {
            bool mayBeInfinity = text.Length is 3 or 8 && text[0] is 'i' or 'I';
            bool mayBeNumber = mayBeInfinity || text[0] is Minus or EnDash;
            return mayBeNumber ? ReadUnusual(text, point, out value, out decimals) : Spelling.None;
        }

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
                return ReadUnusual(text, point, out value, out decimals);
        }

        int count = pointAt < 0 ? body.Length : body.Length - 1;
        if (count is 0 or > ExactDigits)
            return ReadUnusual(text, point, out value, out decimals);
        double size = pointAt < 0 ? digits : digits / PowersOfTen[count - pointAt];
        value = text[0] == '-' ? -size : size;

        if (count > 1 && body[0] == '0' && pointAt != 1)
            return Spelling.Code;
        if (pointAt < 0 || body[^1] != '0' || double.IsInteger(size))
            return Spelling.Plain;
        decimals = count - pointAt;
        return Spelling.Padded;
    }

    private static Spelling ReadUnusual(ReadOnlySpan<char> text, char point, out double value, out int decimals)
    {
        if (text.ContainsAny(Minus, EnDash))
            return Read(text.ToString().Replace(Minus, '-').Replace(EnDash, '-'), point, out value, out decimals);
        if (text is ['+', (>= '0' and <= '9') or '.' or ',', ..])
            return Read(text[1..], point, out value, out decimals);

        decimals = 0;
        ReadOnlySpan<char> body = text[0] is '+' or '-' ? text[1..] : text;
        if (IsInfinity(body))
        {
            value = text[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return Spelling.Code;
        }

        // Beside decimal commas, a point must fail.
        ReadOnlySpan<char> pointed = point == '.' ? text : text.ToString().Replace('.', '?').Replace(point, '.');
        bool isNumber = double.TryParse(pointed, NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        if (!isNumber || double.IsNaN(value))
        {
            value = double.NaN;
            return Spelling.None;
        }

        // Programs write 1e+05 and 1.5E3, whereas 1E3 may be a well of a plate.
        bool hasBareExponent = body.ContainsAny('e', 'E') && !body.ContainsAny(point, '+', '-');
        return hasBareExponent || IsLongInteger(body) ? Spelling.Code : Spelling.Plain;
    }

    private static bool IsInfinity(ReadOnlySpan<char> text) =>
        text.Equals("Inf", StringComparison.OrdinalIgnoreCase)
        || text.Equals("Infinity", StringComparison.OrdinalIgnoreCase);
}
