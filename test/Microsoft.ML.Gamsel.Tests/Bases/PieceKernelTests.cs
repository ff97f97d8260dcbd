using CsCheck;
using Microsoft.ML.Gamsel.Bases;
using Microsoft.ML.Gamsel.Rows;

namespace Microsoft.ML.Gamsel.Tests.Bases;

public class PieceKernelTests
{
    // Cubics on few pieces are looked up by permutes where the processor has them; orders 4 and 8 have vector loops of their own.
    [Theory]
    [InlineData(3, 2)]
    [InlineData(3, 14)]
    [InlineData(3, 15)]
    [InlineData(3, 30)]
    [InlineData(3, 31)]
    [InlineData(3, 101)]
    [InlineData(7, 6)]
    [InlineData(10, 6)]
    public void Products_with_an_encoded_column_agree_with_plain_loops(int degree, int breaks) => Gen.Select(
        Gen.Int[1, 200], Gen.Bool).Check(10, sample =>
    {
        (int rows, bool mostlyZeros) = sample;
        var random = new Random(rows);
        var pieces = new Pieces([.. Enumerable.Range(0, breaks).Select(k => 2.0 * k / (breaks - 1) - 1)], degree, 0);
        float[] x =
        [
            .. Enumerable.Range(0, rows).Select(
                i => mostlyZeros && i % 5 > 0
                    ? 0
                    : random.Next(10) switch
                    {
                        0 => float.NaN,
                        1 => (float)pieces.Breaks[random.Next(breaks)],
                        _ => 3 * random.NextSingle() - 1.5f,
                    }),
        ];
        var builder = new RowBlockBuilder([false], hasOffsets: false, new Microsoft.ML.Gamsel.Numerics.Workers(1, () => { }));
        Array.ForEach(x, value => builder.AddDense(new RowHeader(0, 1, 0, RowBlock.NoFold, 0), [value]));
        RowBlock block = builder.Build();
        pieces.Encode(block, 0);
        int order = degree + 1, length = (breaks + 2) * order;
        double[] r = [.. x.Select(_ => random.Normal())], polynomial = [.. Enumerable.Range(0, length).Select(_ => random.Normal())];
        double[] moments = new double[length], values = new double[rows], expectedMoments = new double[length], expectedValues = new double[rows];

        PieceKernels.AddMoments(pieces, block, 0, r, order, moments);
        PieceKernels.AddPolynomial(pieces, block, 0, polynomial, r, values);

        foreach (int i in Enumerable.Range(0, rows).Where(i => x[i] != 0 || !block.IsSparse(0)))
        {
            int piece = float.IsNaN(x[i]) ? breaks + 1 : pieces.Breaks.Count(start => start <= x[i]);
            for (int k = 0; k < (float.IsNaN(x[i]) ? 1 : order); k++)
            {
                double term = r[i] * (k == 0 ? 1 : Math.Pow(x[i] - pieces.Breaks[Math.Max(piece - 1, 0)], k));
                expectedMoments[piece * order + k] += term;
                expectedValues[i] += term * polynomial[piece * order + k];
            }
        }

        Assert.All(expectedMoments[..(length - degree)].Zip(moments).Concat(expectedValues.Zip(values)), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-11));
    });
}
