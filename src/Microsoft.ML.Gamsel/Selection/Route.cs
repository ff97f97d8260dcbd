using Microsoft.ML.Gamsel.Columns;
using Microsoft.ML.Gamsel.Statistics;

namespace Microsoft.ML.Gamsel.Selection;

/// <summary>How a loss reaches its rows.</summary>
internal enum Route
{
    /// <summary>Through cross products, taken in one pass. For squared loss only.</summary>
    Gram,

    /// <summary>By a pass for every gradient.</summary>
    Residual,
}

/// <summary>Chooses the route of a squared loss. Costs are measured nanoseconds, of which only the ratio matters.</summary>
internal static class RouteChoice
{
    // Matrices this small are allowed under any budget.
    private const long AlwaysAffordable = 256L << 20;

    // What one path spends on an entry of its matrix, or else on a stored value. Visiting a group costs so many rows.
    private const double PathPerEntry = 15;
    private const double PathPerValue = 150;
    private const double RowsPerVisit = 200;

    public static Route For(TrainingData data, int fits)
    {
        // Each fit has its cross products and its Hessian, and the pass has its own.
        double bytes = (2.0 * fits + 2) * CrossProducts.BytesFor(data.Design.ColumnCount);
        if (bytes > Math.Max(data.MemoryBudget, AlwaysAffordable))
            return Route.Residual;
        if (data.Rows.Cached is null)
            return Route.Gram;

        ColumnGroup[] groups = data.Design.Groups;
        double rows = data.Profile.Labels.Rows;
        double columns = data.Design.ColumnCount;
        double pass = PassCosts.Of(data.Design, rows, parts: Math.Max(fits - 1, 1)).Least;
        double gram = pass + PathPerEntry * columns * columns * fits;

        // The label and the weight are values too.
        double values = groups.Sum(group => group.Density) + 2;
        return gram <= PathPerValue * (rows + RowsPerVisit) * values * fits ? Route.Gram : Route.Residual;
    }
}
