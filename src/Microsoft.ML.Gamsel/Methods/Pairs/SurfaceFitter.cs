using System.Runtime.Intrinsics;
using Microsoft.ML.Gamsel.Numerics;

namespace Microsoft.ML.Gamsel.Methods.Pairs;

/// <summary>Fits one pair to some partial residuals. The marginal likelihood chooses its size, stiffness and resolution.</summary>
internal sealed class SurfaceFitter(PairRows rows, Sides sides, PairPlan plan, Workers workers)
{
    // A Brownian sheet, which may have kinks, and a surface that is nearly a product of lines or of cubic splines.
    private static readonly double[] Stiffnesses = [0, 0.3];

    // A stiff penalty on the finest mesh spans more powers of ten than a double holds.
    private const int FinestStiffResolution = 2;

    // The search for a size starts here, and goes up while the log likelihood rises by this much.
    private const int FirstSize = 2;
    private const double LeastRise = 0.1;

    // The prior is even over about this many sizes.
    private const double LikelySizes = 10;

    // A finer mesh is tried for a surface that uses this share of its nodes, and taken for this gain in log evidence.
    private const double BusyShare = 0.1;
    private const double RefinementGain = 2;
    private const double RowsPerNode = 2;

    /// <summary>The best surface on the coarsest mesh, or from an earlier tuning on.</summary>
    /// <returns>Null if a side has nothing to tell apart, or rounding defeats the fit.</returns>
    public Surface? Fit(FeaturePair pair, double[] partial, SurfaceNoise noise, Tuning? earlier, bool refines)
    {
        Surface? best = Tune(pair, partial, noise, earlier ?? new Tuning(0, 0, FirstSize));
        while (refines && best is not null && MayRefine(best))
        {
            Surface? finer = Tune(pair, partial, noise, best.Tuning with { Resolution = best.Tuning.Resolution + 1 });
            if (!(finer?.Evidence > best.Evidence + RefinementGain))
                break;
            best = finer;
        }

        return best;
    }

    /// <summary>The same mesh and prior, on new partial residuals.</summary>
    public Surface Refit(Surface surface, double[] partial, SurfaceNoise noise)
    {
        Mesh mesh = surface.Mesh;
        var system = new SurfaceSystem(mesh, mesh.CrossProducts(rows.Weights), mesh.Gather(partial), surface.Tuning.Stiffness, noise);
        return surface with { Values = system.Solve(surface.Tuning.Size) ?? surface.Values };
    }

    /// <summary>The side with fewer nodes goes across, which keeps the matrix's band narrow.</summary>
    public Mesh MeshOf(FeaturePair pair, int resolution)
    {
        Side first = SideOf(pair.First);
        Side second = SideOf(pair.Second);
        return first.Count >= second.Count ? new Mesh(first, second) : new Mesh(second, first);

        Side SideOf(int feature) => sides.Of(feature, plan.IsLinear(pair, feature) ? Sides.Line : resolution);
    }

    private bool MayRefine(Surface surface)
    {
        int next = surface.Tuning.Resolution + 1;
        Mesh mesh = surface.Mesh;
        if (next == Sides.Sizes.Length || surface.Freedom < BusyShare * (mesh.Down.Count - 1) * (mesh.Across.Count - 1))
            return false;
        int nodes = MeshOf(surface.Pair, next).Count;
        return nodes > mesh.Count && RowsPerNode * nodes <= rows.Count;
    }

    private Surface? Tune(FeaturePair pair, double[] partial, SurfaceNoise noise, Tuning start)
    {
        Mesh mesh = MeshOf(pair, start.Resolution);
        if (mesh.Across.Count < 2)
            return null;
        Vector256<double>[] products = mesh.CrossProducts(rows.Weights);
        double[] gradient = mesh.Gather(partial);
        bool mayBeStiff = start.Resolution <= FinestStiffResolution && (Bends(mesh.Down) || Bends(mesh.Across));
        var (system, tuning, evidence) = (mayBeStiff ? Stiffnesses : Stiffnesses[..1])
            .Select(stiffness => Climb(new SurfaceSystem(mesh, products, gradient, stiffness, noise), start with { Stiffness = stiffness }))
            .MaxBy(climbed => climbed.Evidence);
        return double.IsFinite(evidence) && system.Solve(tuning.Size) is { } values
            ? new Surface(pair, mesh, tuning, values, evidence, evidence > 0 || !plan.IsOpen(pair) ? system.Freedom(tuning.Size) : 0)
            : null;

        static bool Bends(Side side) => side.Axis.Knots?.Length > 2;
    }

    // The size of greatest marginal likelihood, which the sizes beside it join in the evidence.
    private (SurfaceSystem System, Tuning Tuning, double Evidence) Climb(SurfaceSystem system, Tuning start)
    {
        Dictionary<int, double> tried = [];
        int size = start.Size;
        while (At(size + 1) > At(size) + LeastRise)
            size++;
        while (size > 0 && At(size - 1) > At(size))
            size--;

        double peak = At(size);
        double width = 1 + Math.Exp(At(size + 1) - peak) + (size > 0 ? Math.Exp(At(size - 1) - peak) : 0);
        double evidence = peak + Math.Log(width / LikelySizes) - At(SurfaceSystem.NoSize);
        return (system, start with { Size = size }, double.IsFinite(evidence) ? evidence : double.NegativeInfinity);

        double At(int at)
        {
            workers.CheckAlive();
            return tried.TryGetValue(at, out double known) ? known : tried[at] = system.Weigh(at);
        }
    }
}
