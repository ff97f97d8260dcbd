using System.Runtime.CompilerServices;
using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Solver.Losses;

namespace Microsoft.ML.Gamsel.Solver;

/// <summary>The point that a solver moves, with its working set, its gradient, and where its last step began.</summary>
internal sealed class Iterate(Design design, double bias)
{
    public WorkingSet Set { get; } = new(design);

    public double Bias { get; set; } = bias;

    public double[] Beta { get; } = new double[design.ColumnCount];

    /// <summary>Minus the loss's gradient, as it was last written.</summary>
    public double[] Gradient { get; } = new double[design.ColumnCount];

    /// <summary>The coefficients at <see cref="BeginStep"/>.</summary>
    public double[] Start { get; } = new double[design.ColumnCount];

    public double StartBias { get; private set; }

    public Coefficients ToCoefficients() => Coefficients.Of(design, Bias, Beta, Set.Groups);

    public LossValue Evaluate(SmoothLoss loss) => loss.Evaluate(Bias, Beta, Set, Gradient);

    /// <summary>A group's working coefficients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Of(int group) => Set.Of(Beta, group);

    public bool IsZero(int group) => !Of(group).ContainsAnyExcept(0);

    /// <summary>The gradient of all of a group's columns.</summary>
    public Span<double> GradientOf(int group) => design.Slice(Gradient, group);

    /// <summary>Adds to the working set what each group that is not yet wholly in it needs.</summary>
    /// <returns>Whether the set grew.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Admit(Func<int, int> columnsNeeded)
    {
        bool grew = false;
        for (int group = 0; group < design.Groups.Length; group++)
        {
            if (Set.Width(group) < design.SizeOf(group))
                grew |= Set.Admit(group, columnsNeeded(group));
        }

        return grew;
    }

    public void BeginStep()
    {
        StartBias = Bias;
        Set.Copy(Beta, Start);
    }

    /// <summary>Moves the bias to its best under a model, given how the coefficients have moved in this step.</summary>
    /// <param name="model">The model that they moved on.</param>
    /// <param name="biasGradient">Minus the loss's derivative in the bias where the step began.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void FollowWithBias(QuadraticModel model, double biasGradient)
    {
        List<int> columns = Set.Columns;
        ReadOnlySpan<double> means = model.Means;
        for (int slot = 1; slot < columns.Count; slot++)
            biasGradient -= means[slot] * (Beta[columns[slot]] - Start[columns[slot]]);
        Bias += biasGradient / model.BiasCurvature;
    }

    /// <summary>Halves the step until it is accepted. If none is, the point goes back to where the step began.</summary>
    /// <param name="evaluate">Takes in each point that is tried, and says whether it will do.</param>
    /// <returns>Whether the whole step was accepted.</returns>
    public bool Backtrack(Func<bool> evaluate)
    {
        // By then the step is under the rounding of any coefficient.
        const int MostHalvings = 60;
        if (evaluate())
            return true;
        for (int halvings = 0; halvings < MostHalvings; halvings++)
        {
            Shorten(0.5);
            if (evaluate())
                return false;
        }

        Shorten(0);
        evaluate();
        return false;
    }

    private void Shorten(double share)
    {
        Bias = Between(StartBias, Bias);
        foreach (int column in Set.Columns.Skip(1))
            Beta[column] = Between(Start[column], Beta[column]);

        // A step that overflowed must not leave a NaN behind.
        double Between(double from, double to) => share == 0 ? from : from + share * (to - from);
    }
}
