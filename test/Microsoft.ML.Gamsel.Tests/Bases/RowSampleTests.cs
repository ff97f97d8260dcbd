using Microsoft.ML.Gamsel.Numerics;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Tests.Bases;

public class RowSampleTests
{
    [Fact]
    public void LongStreamLeavesJustTheRowsWithTheSmallestDraws()
    {
        // About 100 MB of blocks, so that half arrive after the first copy. A row's label is its number.
        const int Rows = 200 * RowBlock.Capacity;
        const int Columns = 20;
        var random = new Random(1);
        uint[] draws = [.. Enumerable.Range(0, Rows).Select(_ => (uint)random.NextInt64(uint.MaxValue))];
        var builder = new RowBlockBuilder(new bool[Columns], hasOffsets: false, new Workers(1, () => { }));
        var sample = new RowSample(new bool[Columns]);
        var values = new float[Columns];
        for (int row = 0; row < Rows; row++)
        {
            Array.Fill(values, row);
            values[1] = MostlyZero(row);
            builder.AddDense(new RowHeader(row, 1, 0, RowBlock.NoFold, draws[row]), values);
            if (builder.IsFull)
                sample.Add(builder.Build());
        }

        RowTable table = sample.ToTable();

        Assert.InRange(table.Count, 10_000, 20_000);
        int[] expected = [.. Enumerable.Range(0, Rows).OrderBy(row => draws[row]).Take(table.Count).Order()];
        Assert.Equal(expected.Select(row => (double)row), table.Labels);
        Assert.Equal(expected.Select(row => (float)row), table.Column(0));
        Assert.Equal(expected.Select(MostlyZero), table.Column(1));
        Assert.InRange(sample.Capacity, table.Count, 4 * table.Count);

        static float MostlyZero(int row) => row % 10 == 0 ? row : 0;
    }
}
