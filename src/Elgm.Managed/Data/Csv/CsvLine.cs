namespace Elgm.Data;

/// <summary>
/// Splits a single line, to learn a file's dialect. A line break within quotation marks is not allowed for.
/// </summary>
internal static class CsvLine
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    /// <summary>The cells, without spaces or quotation marks around them.</summary>
    public static string[] Split(string line, char separator) =>
        Array.ConvertAll(Fields(line, separator), field => field.Trim('"').Trim());

    /// <summary>The cells with their quotation marks.</summary>
    public static string[] Fields(string line, char separator)
    {
        var fields = new List<string>();
        bool isQuoted = false;
        int start = 0;
        for (int i = 0; i < line.Length; i++)
        {
            isQuoted ^= line[i] == '"';
            bool separates = line[i] == separator || (separator == Blanks && line[i] == '\t');
            if (isQuoted || !separates)
                continue;
            fields.Add(line[start..i].Trim());
            start = i + 1;
        }

        fields.Add(line[start..].Trim());
        if (separator == Blanks)
            fields.RemoveAll(field => field == "");
        return fields.Count > 0 ? [.. fields] : [""];
    }
}
