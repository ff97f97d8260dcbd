using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Methods.Checks;

/// <summary>A feature that is not excluded, as the checks see it.</summary>
/// <param name="Index">Its place among all features.</param>
/// <param name="Name">Its name in messages.</param>
/// <param name="Columns">Its columns in a block: one, unless it came expanded, and then its line is the first.</param>
/// <param name="Profile">Of its first column.</param>
internal sealed record CheckedFeature(int Index, string Name, int[] Columns, ColumnProfile Profile)
{
    public int Column => Columns[0];

    public bool IsCategorical => Profile.Levels is not null;

    public bool Varies => Profile.Minimum < Profile.Maximum;
}
