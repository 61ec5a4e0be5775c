using System.Collections;
using Elgm.Data;
using Elgm.Output;
using Elgm.Posteriors;

namespace Elgm;

/// <summary>Joint draws from a posterior.</summary>
public sealed class Draws : IReadOnlyList<Draw>
{
    private readonly NameIndex _names;
    private readonly double[][] _values;
    private readonly int _threads;

    internal Draws(NameIndex names, double[][] values, int threads)
    {
        _names = names;
        _values = values;
        _threads = threads;
    }

    /// <summary>The number of draws.</summary>
    public int Count => _values.Length;

    /// <summary>The names of a draw's values: the fixed effects, each latent term's values, and the hyperparameters.</summary>
    public IReadOnlyList<string> Names => _names.All;

    /// <summary>One draw.</summary>
    public Draw this[int index] => new(_names, _values[index]);

    /// <summary>Every draw of one parameter, in a new array.</summary>
    /// <exception cref="KeyNotFoundException">Nothing has that name.</exception>
    public double[] this[string name]
    {
        get
        {
            int index = _names[name];
            return Array.ConvertAll(_values, draw => draw[index]);
        }
    }

    /// <summary>The posterior summary of any function of the parameters.</summary>
    public Summary Summarize(Func<Draw, double> quantity) => Summary.OfSample([.. this.Select(quantity)]);

    /// <summary>Writes a CSV table with a row per draw, which R's posterior package reads as it is by the last three columns.</summary>
    public void WriteCsv(TextWriter output, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        output.WriteLine($"{string.Join(',', Names.Select(CsvText.Text))},.chain,.iteration,.draw");

        // The draws are one chain, so an iteration and a draw have the same number.
        string Row(int k) => $"{string.Join(',', _values[k].Select(CsvText.Number))},1,{k + 1},{k + 1}";
        CsvText.WriteRows(Count, Row, output, _threads, cancellationToken);
    }

    /// <inheritdoc/>
    public IEnumerator<Draw> GetEnumerator() => _values.Select(draw => new Draw(_names, draw)).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>One joint draw of every parameter.</summary>
public readonly struct Draw
{
    private readonly NameIndex _names;
    private readonly double[] _values;

    internal Draw(NameIndex names, double[] values)
    {
        _names = names;
        _values = values;
    }

    /// <summary>The values, in the order of <see cref="Draws.Names"/>.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>One parameter's value.</summary>
    /// <exception cref="KeyNotFoundException">Nothing has that name.</exception>
    public double this[string name] => _values[_names[name]];
}
