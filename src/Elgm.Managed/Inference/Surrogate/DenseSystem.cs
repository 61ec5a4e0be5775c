using Elgm.Algebra;

namespace Elgm.Inference;

/// <summary>A positive semi-definite matrix of up to some thousand rows, factorised by the back end.</summary>
internal sealed class DenseSystem(int size, double[] root, Backend backend)
{
    /// <summary>From its lower triangle, by columns. Where rounding defeats the factorisation, the diagonal is raised.</summary>
    public static DenseSystem Of(int size, double[] matrix, Backend backend)
    {
        double[] root = [.. matrix];
        for (double share = 1e-11; !backend.Dense.TryFactor(new Panel(root, size, size)); share *= 100)
        {
            if (share > 1)
                throw new FitException("the posterior of the hyperparameters is not finite");
            matrix.CopyTo(root, 0);
            for (int i = 0; i < size; i++)
                root[i * size + i] *= 1 + share;
        }

        return new(size, root, backend);
    }

    /// <summary>A⁻¹b.</summary>
    public double[] Solve(double[] right)
    {
        double[] solution = [.. right];
        DivideRows(new Panel(solution, 1, size));
        return solution;
    }

    /// <summary>B ← BA⁻¹.</summary>
    public void DivideRows(Panel rows)
    {
        var factor = new Panel(root, size, size);
        backend.Dense.DivideRight(factor, transpose: true, rows);
        backend.Dense.DivideRight(factor, transpose: false, rows);
    }
}
