using Elgm.Data;

namespace Elgm.Models;

/// <summary>
/// A latent term as a formula writes it, such as <c>rw1(t, period = 12)</c>, on some rows. It prints as it was written.
/// The options <c>name</c>, <c>replicate</c>, <c>over</c> and <c>by</c> are seen to elsewhere, for every term.
/// </summary>
internal interface ITermCall
{
    /// <summary>The term's label: the user's, or else its first column.</summary>
    string Label { get; }

    /// <summary>The defaults of the release that the fit began in.</summary>
    TermRules Rules { get; }

    /// <summary>Refuses any other number of columns, and any other option. It comes before the calls below.</summary>
    void Expect(int columns, params string[] options);

    /// <summary>The label of a term that is not called after its column.</summary>
    string LabelOr(string usual);

    /// <summary>One of the columns, as numbers.</summary>
    NumberColumn Numbers(int position = 0);

    /// <summary>The first column as levels. It may be a combination, as in <c>a:b</c>.</summary>
    LevelCodes Groups();

    /// <summary>The first column, which holds numbers or dates.</summary>
    Times Times();

    /// <summary>An option that is a number; null if it is not given.</summary>
    double? Number(string option);

    /// <summary>An option that is text; null if it is not given.</summary>
    string? Text(string option);

    /// <summary>Whether an option is given as text.</summary>
    bool IsText(string option);

    /// <summary>An option that is true or false; false if it is not given.</summary>
    bool Flag(string option);

    /// <summary>What reads the file that an option must name. It is read once, and saved with the fit.</summary>
    Func<T> File<T>(string option, Func<string, T> read)
        where T : notnull;

    /// <summary>The same for a mesh, graph or matrix that is made from the fitted rows.</summary>
    Func<T> Made<T>(Func<T> make)
        where T : notnull;

    /// <summary>Constants that are chosen from the fitted rows, saved with the fit, and used for new rows.</summary>
    double[] Settle(string what, Func<double[]> choose);
}
