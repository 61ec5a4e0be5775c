using System.Globalization;
using System.Text.RegularExpressions;
using Elgm.Execution;

namespace Elgm.Mpi;

/// <summary>Data in a file for each rank, whose number takes the place of <c>{rank}</c> in a path.</summary>
internal static class ShardFiles
{
    private const string Placeholder = "{rank}";

    /// <summary>
    /// This rank's own file; null if the path names one file for all. Refuses to leave any file unread.
    /// </summary>
    public static string? OwnFile(string pattern, Ranks ranks)
    {
        if (!pattern.Contains(Placeholder, StringComparison.Ordinal))
            return null;
        if (MpiKind.OfLauncher is null)
        {
            throw new InputException(
                $"--shard would read only one of the files '{pattern}', since no launcher that Elgm knows started it; "
                    + "use the mpirun of Open MPI 4 or 5, or of MPICH"
            );
        }

        IEnumerable<string> read = Enumerable.Range(0, ranks.Count).Select(Spell);
        string[] unread = [.. NumbersPresent(pattern).Except(read).Order(StringComparer.Ordinal)];
        if (unread.Length > 0)
        {
            throw new InputException(
                $"with {Wording.Count(ranks.Count, "rank")}, {Wording.Count(unread.Length, "file")} would be left out, "
                    + $"such as '{Fill(pattern, unread[0])}'; "
                    + "start a rank for each file, and number the files from 0 with no leading zeros"
            );
        }

        return Fill(pattern, Spell(ranks.Rank));
    }

    /// <summary>
    /// Every number, as it is spelt, that makes the pattern a file's path. It may stand in a folder's name.
    /// </summary>
    private static IEnumerable<string> NumbersPresent(string pattern)
    {
        string before = pattern[..pattern.IndexOf(Placeholder, StringComparison.Ordinal)];
        string folder = Path.GetDirectoryName(Path.GetFullPath(before + "0"))!;
        if (!Directory.Exists(folder))
            return [];

        // The first name along the path that holds the number.
        string name = Path.GetFileName(before) + pattern[before.Length..].Split('/', Path.DirectorySeparatorChar)[0];
        var numbered = new Regex($"^{string.Join("([0-9]+)", name.Split(Placeholder).Select(Regex.Escape))}$");
        return Directory
            .EnumerateFileSystemEntries(folder)
            .Select(entry => numbered.Match(Path.GetFileName(entry)))
            .Where(match => match.Success)
            .Select(match => match.Groups[1].Value)
            .Where(number => File.Exists(Fill(pattern, number)));
    }

    private static string Spell(int rank) => rank.ToString(CultureInfo.InvariantCulture);

    private static string Fill(string pattern, string number) =>
        pattern.Replace(Placeholder, number, StringComparison.Ordinal);
}
