using System.Runtime.CompilerServices;
using Elgm.Algebra;

namespace Elgm.Models;

/// <summary>The Matérn correlations among some points, at any range.</summary>
internal sealed class MaternMatrix((double X, double Y)[] points, MaternCorrelation correlation)
{
    // Added to the diagonal, so that points that nearly coincide still factorise. It is a ten-thousandth of the sd, and
    // well above both the table's error and the rounding of a matrix of thousands of rows.
    private const double Nugget = 1e-8;

    // Under the diagonal, by columns.
    private readonly double[] _logDistances = LogDistances(points);

    public int Size => points.Length;

    /// <summary>The same field at other points.</summary>
    public MaternMatrix At((double X, double Y)[] others) => new(others, correlation);

    public bool TryFactor(double range, Backend backend, Panel destination)
    {
        Fill(range, derivative: false, destination);
        return backend.Dense.TryFactor(destination);
    }

    /// <summary>The lower triangle of R, or of its derivative in the range.</summary>
    [MethodImpl(Hot)]
    public void Fill(double range, bool derivative, Panel destination)
    {
        double logKappa = correlation.LogKappaRange - Math.Log(range);
        double logKappaSlope = -1 / range;
        int pair = 0;
        for (int j = 0; j < Size; j++)
        {
            destination[j, j] = derivative ? 0 : 1 + Nugget;
            foreach (ref double entry in destination.Column(j)[(j + 1)..])
            {
                (double value, double slope) = correlation.At(logKappa + _logDistances[pair++]);
                entry = derivative ? logKappaSlope * slope : value;
            }
        }
    }

    /// <summary>The correlations of other points, one to a row, with these.</summary>
    [MethodImpl(Hot)]
    public void FillCross((double X, double Y)[] others, double range, Panel destination)
    {
        double logKappa = correlation.LogKappaRange - Math.Log(range);
        for (int j = 0; j < Size; j++)
        {
            Span<double> column = destination.Column(j);
            for (int i = 0; i < others.Length; i++)
                column[i] = correlation.At(logKappa + LogDistance(others[i], points[j])).Value;
        }
    }

    private static double[] LogDistances((double X, double Y)[] points)
    {
        double[] distances = new double[(long)points.Length * (points.Length - 1) / 2];
        int pair = 0;
        for (int j = 0; j < points.Length; j++)
        {
            for (int i = j + 1; i < points.Length; i++)
                distances[pair++] = LogDistance(points[i], points[j]);
        }

        return distances;
    }

    [MethodImpl(Inline)]
    private static double LogDistance((double X, double Y) a, (double X, double Y) b) =>
        Math.Log((a.X - b.X) * (a.X - b.X) + (a.Y - b.Y) * (a.Y - b.Y)) / 2;
}
