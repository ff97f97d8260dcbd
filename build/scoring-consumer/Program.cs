// Prints all that a model says of some rows, for each JSON file named. check-scoring.sh builds it outside the checkout,
// on the full library and on the scoring package alone, and compares what they print.
using System.Globalization;
using Microsoft.ML.Gamsel;
#if FULL_LIBRARY
using Model = Microsoft.ML.Gamsel.AdditiveModelParameters;
#else
using Model = Microsoft.ML.Gamsel.AdditiveModel;
#endif

const int Rows = 200;

// Every runtime gives the same numbers from a seed.
var random = new Random(1);
foreach (string file in args)
{
    Model model = Model.FromJson(File.ReadAllText(file));
    Console.WriteLine(model.Summary());
    for (int i = 0; i < Rows; i++)
    {
        float[] row = DrawRow(model);
        Console.WriteLine($"score {Bits(model.Score(row, offset: i % 2))}");
        Console.WriteLine($"  raw {Bits(model.Score(AsText(model, row)))}");
        foreach (TermContribution part in model.Explain(row))
            Console.WriteLine($"  {part.Name} {part.Level} {Bits((float)part.Effect)}");
    }
}

float[] DrawRow(Model model)
{
    var row = new float[model.InputSize];
    foreach (ShapeFunction term in model.Terms)
    {
        bool isMissing = random.Next(10) == 0;
        if (term.Levels.Count == 0)
            row[term.Slot] = isMissing ? float.NaN : DrawNumber(term);
        else if (!isMissing)
            row[term.Slot + (int)term.Levels[random.Next(term.Levels.Count)].Value] = 1;
    }

    return row;
}

// The same row by column name. Six digits are written alike by every runtime.
static RawRow AsText(Model model, float[] row)
{
    var cells = new Dictionary<string, string> { [model.OffsetColumnName ?? "unused"] = "0.5" };
    foreach (ShapeFunction term in model.Terms)
    {
        cells[term.Name] = term.Levels.Count == 0
            ? ((double)row[term.Slot]).ToString("G6", CultureInfo.InvariantCulture)
            : term.Levels.FirstOrDefault(level => row[term.Slot + (int)level.Value] == 1)?.Name;
    }

    return RawRow.From(cells);
}

// A third of the numbers are beyond the training range.
float DrawNumber(ShapeFunction term)
{
    double share = 1.5 * random.NextDouble() - 0.25;
    return (float)(term.Minimum + share * (term.Maximum - term.Minimum));
}

// Runtimes differ in how they print a number.
static string Bits(float value) => BitConverter.ToString(BitConverter.GetBytes(value));
