namespace Examples;

/// <summary>Reads the clusters, and turns their motions as seen from the Sun into velocities about the Galaxy's centre.</summary>
internal sealed class Catalogue(Table table)
{
    // km/s for a proper motion of one arcsecond a year at one parsec.
    private const double AstronomicalUnitsAYear = 4.74057;

    // The Sun's own motion and the Galaxy's rotation, in km/s.
    private static readonly double[] Sun = [11.1, 232.24, 7.25];

    public static Cluster[] Read(string path)
    {
        var table = Table.Read(path);
        return [.. table["name"].AsText().Select(new Catalogue(table).ClusterAt)];
    }

    private Cluster ClusterAt(string? name, int row)
    {
        double across = AstronomicalUnitsAYear / Get("parallax", row);
        double[] seen = [Get("vlos", row), across * Get("pm_ra", row), across * Get("pm_dec", row)];
        double[] galactic = [.. Rotate('B', seen, row).Zip(Sun, (own, sun) => own + sun)];
        double[] lineOfSight = Rotate('B', [1, 0, 0], row);
        double[] observed = [Get("r", row), .. Spherical(galactic, row), .. Spherical(lineOfSight, row)];
        return new Cluster(name!, observed, Get("r_sd", row), Get("vlos_sd", row));
    }

    /// <summary>From Cartesian axes in km/s, through cylindrical ones, to spherical axes in 100 km/s.</summary>
    private double[] Spherical(double[] velocity, int row)
    {
        double x = Get("x", row);
        double y = Get("y", row);
        double radius = double.Hypot(x, y);
        double outward = (x * velocity[0] + y * velocity[1]) / radius;
        double around = (x * velocity[1] - y * velocity[0]) / radius;
        return Rotate('V', [outward / 100, around / 100, velocity[2] / 100], row);
    }

    /// <summary>Multiplies by the matrix in the columns B11 to B33, or V11 to V33.</summary>
    private double[] Rotate(char matrix, double[] vector, int row)
    {
        double[] product = new double[3];
        for (int i = 0; i < 3; i++)
        {
            for (int j = 0; j < 3; j++)
                product[i] += Get($"{matrix}{i + 1}{j + 1}", row) * vector[j];
        }

        return product;
    }

    private double Get(string column, int row) => table[column].AsNumbers().Span[row];
}
