using System.Runtime.InteropServices;

namespace Elgm.Mpi;

/// <summary>MPI's constants, which the standard names but each binary interface spells in its own way.</summary>
internal sealed record MpiHandles(nint World, nint Byte, nint Double, nint Sum, nint InPlace);

/// <summary>
/// One of MPI's binary interfaces: how to tell that its launcher started this process, and how to call it.
/// </summary>
/// <param name="Name">Its name in a message.</param>
/// <param name="SizeVariable">The environment variable in which its launcher gives the number of ranks.</param>
/// <param name="LauncherVariable">One that only its own launcher sets.</param>
/// <param name="Files">The names of its library.</param>
/// <param name="HandlesIn">Its constants, given that library.</param>
internal sealed record MpiKind(
    string Name,
    string SizeVariable,
    string LauncherVariable,
    string[] Files,
    Func<nint, MpiHandles> HandlesIn
)
{
    private static readonly MpiKind[] All =
    [
        // Versions 4 and 5. A handle is the address of a symbol.
        new(
            "Open MPI",
            "OMPI_COMM_WORLD_SIZE",
            "OMPI_COMM_WORLD_LOCAL_SIZE",
            ["libmpi.so.40", "libmpi.40.dylib"],
            library => new MpiHandles(
                World: NativeLibrary.GetExport(library, "ompi_mpi_comm_world"),
                Byte: NativeLibrary.GetExport(library, "ompi_mpi_byte"),
                Double: NativeLibrary.GetExport(library, "ompi_mpi_double"),
                Sum: NativeLibrary.GetExport(library, "ompi_mpi_op_sum"),
                InPlace: 1
            )
        ),
        // A handle is a number from mpi.h. Slurm's srun sets PMI_SIZE too, for tasks that may have nothing to share.
        new(
            "MPICH",
            "PMI_SIZE",
            "MPI_LOCALNRANKS",
            ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"],
            _ => new MpiHandles(World: 0x44000000, Byte: 0x4c00010d, Double: 0x4c00080b, Sum: 0x58000003, InPlace: -1)
        ),
    ];

    /// <summary>The kind whose launcher started this process; null if none did.</summary>
    public static MpiKind? OfLauncher => Array.Find(All, kind => kind.Size > 0 && Setting(kind.LauncherVariable) > 0);

    /// <summary>How many ranks the launcher started.</summary>
    public int Size => Setting(SizeVariable);

    /// <summary>
    /// A machine may have several installations, so the one whose launcher is first on the PATH comes first.
    /// </summary>
    public nint Load()
    {
        string? launcherFolder = Environment
            .GetEnvironmentVariable("PATH")
            ?.Split(Path.PathSeparator)
            .FirstOrDefault(folder => File.Exists(Path.Combine(folder, "mpirun")));
        IEnumerable<string> besideLauncher = launcherFolder is null
            ? []
            : Files.Select(file => Path.Combine(launcherFolder, "..", "lib", file));
        foreach (string file in besideLauncher.Concat(Files))
        {
            if (NativeLibrary.TryLoad(file, out nint library))
                return library;
        }

        throw new InputException(
            $"{Name}'s launcher started {Size} ranks, but its library, {Files[0]}, does not load; "
                + "add that library's folder to LD_LIBRARY_PATH"
        );
    }

    private static int Setting(string name) =>
        int.TryParse(Environment.GetEnvironmentVariable(name), out int value) ? value : 0;
}
