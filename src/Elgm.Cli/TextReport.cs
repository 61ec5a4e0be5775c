using Elgm.Output;

namespace Elgm.Cli;

/// <summary>Results as tables for a person to read.</summary>
internal static class TextReport
{
    /// <summary>A fit, with the seconds that the command took if it has just been made.</summary>
    public static void Write(TextWriter output, Posterior posterior, double? seconds)
    {
        foreach (string line in FitText.Formulas(posterior).Append(FitText.Data(posterior)).Concat(posterior.Notes))
            output.WriteLine(line);
        WriteTable(output, [.. ParameterLines(posterior)]);

        output.WriteLine();
        output.WriteLine("Priors");
        foreach (ParameterPrior prior in posterior.Priors)
            output.WriteLine($"  {prior}{FitText.Note(prior)}");

        output.WriteLine();
        output.WriteLine(FitText.Evidence(posterior));
        output.WriteLine(FitText.Method(posterior.Record));
        string machine = FitText.Machine(posterior.Record);
        output.WriteLine(seconds is null ? machine : $"{machine}, {FitText.Fixed(seconds.Value, 2)} s");
    }

    /// <summary>The first column is set to the left and the others to the right.</summary>
    public static void WriteTable(TextWriter output, string[][] lines)
    {
        int[] widths = new int[lines.Select(line => line.Length).DefaultIfEmpty().Max()];
        foreach (string[] line in lines)
        {
            foreach ((int column, string cell) in line.Index())
                widths[column] = Math.Max(widths[column], cell.Length);
        }

        string Pad(string cell, int column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]);

        foreach (string[] line in lines)
            output.WriteLine(string.Join("  ", line.Select(Pad)).TrimEnd());
    }

    /// <summary>Each kind of parameter under its own heading.</summary>
    private static List<string[]> ParameterLines(Posterior posterior)
    {
        List<string[]> lines = [];
        foreach (var kind in posterior.Parameters.GroupBy(parameter => parameter.Kind))
        {
            lines.Add([]);
            lines.Add([FitText.Title(kind.Key), .. FitText.Columns]);
            foreach (var parameter in kind)
                lines.Add([$"  {parameter.Name}", .. FitText.Cells(parameter)]);
        }

        return lines;
    }
}
