using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using Elgm.Data;

namespace Elgm.Gis;

/// <summary>Finds the encoding of a shapefile's table.</summary>
internal static class CodePage
{
    private const int HeaderLengthAt = 8;
    private const int LanguageAt = 29;

    /// <summary>
    /// The .cpg file's; or else UTF-8 if the text reads as that; or else the one that its language byte stands for.
    /// </summary>
    /// <param name="table">The .dbf file.</param>
    /// <param name="declaration">The path of the .cpg file; null if there is none.</param>
    public static Encoding Of(byte[] table, string? declaration)
    {
        if (declaration is not null && File.ReadAllText(declaration).Trim() is { Length: > 0 } name)
        {
            Encoding? declared = Named(name.ToUpperInvariant());
            if (declared is not null)
                return declared;
            if (!Ascii.IsValid(Records(table)) && !name.Equals("System", StringComparison.OrdinalIgnoreCase))
                throw new InputException($"{declaration} names the encoding '{name}', which is not known");
        }

        return ReadsAsUtf8(Records(table))
            ? Encoding.UTF8
            : Numbered(OfLanguage(table[LanguageAt])) ?? TextFile.Windows;
    }

    private static ReadOnlySpan<byte> Records(byte[] table) =>
        table.AsSpan(BinaryPrimitives.ReadUInt16LittleEndian(table.AsSpan(HeaderLengthAt)));

    /// <summary>
    /// A field of fixed width may cut a letter short, so a few faults are allowed. In a code page most letters are.
    /// </summary>
    private static bool ReadsAsUtf8(ReadOnlySpan<byte> records)
    {
        string text = Encoding.UTF8.GetString(records);
        int faults = text.AsSpan().Count('\uFFFD');
        int letters = text.Count(letter => !char.IsAscii(letter));
        return letters > 0 && 5 * faults <= letters;
    }

    /// <summary>Names are as various as UTF-8, 1252, ANSI 1251, CP866, 88595 and Big5.</summary>
    private static Encoding? Named(string name)
    {
        const int BeforeIsoLatin1 = 28590;
        string digits = string.Concat(name.Where(char.IsAsciiDigit));
        if (name.StartsWith("UTF", StringComparison.Ordinal) && digits == "8")
            return Encoding.UTF8;
        if (CodePagesEncodingProvider.Instance.GetEncoding(name) is { } known)
            return known;
        if (name.Contains("LATIN", StringComparison.Ordinal) && digits == "1")
            return Encoding.Latin1;

        bool isIso = digits.StartsWith("8859", StringComparison.Ordinal);
        if (!int.TryParse(isIso ? digits[4..] : digits, CultureInfo.InvariantCulture, out int number))
            return null;
        return Numbered(isIso ? BeforeIsoLatin1 + number : number);
    }

    private static Encoding? Numbered(int page)
    {
        if (page == Encoding.UTF8.CodePage)
            return Encoding.UTF8;
        if (page == Encoding.Latin1.CodePage)
            return Encoding.Latin1;
        return page is > 0 and <= ushort.MaxValue ? CodePagesEncodingProvider.Instance.GetEncoding(page) : null;
    }

    /// <summary>The code page of a dBase language driver.</summary>
    private static int OfLanguage(byte driver) =>
        driver switch
        {
            0x01 or 0x09 or 0x0B or 0x0D or 0x0F or 0x11 or 0x15 or 0x18 or 0x19 or 0x1B => 437,
            0x02 or 0x0A or 0x0E or 0x10 or 0x12 or 0x14 or 0x16 or 0x1A or 0x1D or 0x25 or 0x37 => 850,
            0x04 => 10000,
            0x08 or 0x17 or 0x66 => 865,
            0x13 or 0x7B => 932,
            0x1C or 0x6C => 863,
            0x1F or 0x22 or 0x23 or 0x40 or 0x64 or 0x87 => 852,
            0x24 => 860,
            0x26 or 0x65 => 866,
            0x4D or 0x7A => 936,
            0x4E or 0x79 => 949,
            0x4F or 0x78 => 950,
            0x50 or 0x7C => 874,
            0x67 => 861,
            0x6A or 0x86 => 737,
            0x6B or 0x88 => 857,
            0x7D => 1255,
            0x7E => 1256,
            0x96 => 10007,
            0x97 => 10029,
            0xC8 => 1250,
            0xC9 => 1251,
            0xCA => 1254,
            0xCB => 1253,
            0xCC => 1257,
            _ => 1252,
        };
}
