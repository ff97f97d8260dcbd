using System.Text;
using MathNet.Numerics;

namespace Microsoft.ML.Gamsel.Benchmarks.Common;

/// <summary>Seeded random numbers (SplitMix64) that are the same on every runtime, so cached peer results stay valid.</summary>
internal sealed class Draws
{
    private ulong _state;

    /// <summary>Starts the stream that belongs to one run of a named experiment.</summary>
    public Draws(string experiment, int run = 0)
    {
        _state = (ulong)run;
        foreach (byte letter in Encoding.UTF8.GetBytes(experiment))
            _state = Next() ^ letter;
    }

    public static double NormalCdf(double x) => 0.5 * SpecialFunctions.Erfc(-x / Constants.Sqrt2);

    public static double NormalDensity(double x) => Math.Exp(-0.5 * x * x) / Constants.Sqrt2Pi;

    public ulong Next()
    {
        ulong z = _state += 0x9E3779B97F4A7C15;
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }

    /// <summary>A draw from [0, 1).</summary>
    public double Uniform() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - Uniform())) * Math.Cos(2 * Math.PI * Uniform());

    public int Below(int limit) => (int)(Uniform() * limit);

    /// <summary>1 with the given log-odds, otherwise 0.</summary>
    public float Bernoulli(double logOdds) => Uniform() * (1 + Math.Exp(-logOdds)) < 1 ? 1 : 0;

    public int[] Permutation(int count)
    {
        int[] order = [.. Enumerable.Range(0, count)];
        for (int i = count - 1; i > 0; i--)
        {
            int other = Below(i + 1);
            (order[i], order[other]) = (order[other], order[i]);
        }

        return order;
    }

    /// <summary>Fills a row with independent draws from U[-2, 2], two from each random number.</summary>
    public void FillUniform(Span<float> row)
    {
        const float Scale = 2f / int.MaxValue;
        for (int j = 0; j < row.Length; j += 2)
        {
            ulong bits = Next();
            row[j] = Scale * (int)bits;
            if (j + 1 < row.Length)
                row[j + 1] = Scale * (int)(bits >> 32);
        }
    }

    /// <summary>Rows of AR(1) Gaussian features, each mapped to U[-2, 2].</summary>
    public float[][] Features(int rows, int features, double correlation = 0)
    {
        double innovation = Math.Sqrt(1 - correlation * correlation);
        var result = new float[rows][];
        for (int i = 0; i < rows; i++)
        {
            float[] row = result[i] = new float[features];
            double z = 0;
            for (int j = 0; j < features; j++)
            {
                z = j == 0 ? Normal() : correlation * z + innovation * Normal();
                row[j] = (float)(4 * NormalCdf(z) - 2);
            }
        }

        return result;
    }
}
