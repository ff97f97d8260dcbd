namespace Microsoft.ML.Gamsel.Numerics;

/// <summary>
/// Minimizes x'Ax / 2 - c'x over x >= 0 by Lawson and Hanson's active-set method, for a small positive definite A.
/// </summary>
internal sealed class NonNegativeQuadratic(int capacity)
{
    // A slope under this share of its summands' sizes is what rounding left of them.
    private const double Rounding = 1e-14;

    // Raises each pivot just enough for nearly dependent variables to factor.
    private const double Jitter = 1 + 1e-15;

    private readonly double[] _factor = new double[capacity * capacity];
    private readonly double[] _trial = new double[capacity];
    private readonly int[] _free = new int[capacity];

    /// <param name="a">Row-major.</param>
    /// <param name="c">The linear term.</param>
    /// <param name="x">A feasible start, and the solution.</param>
    public void Minimize(ReadOnlySpan<double> a, ReadOnlySpan<double> c, Span<double> x)
    {
        int n = x.Length;
        int entering = -1;

        // The method ends in a few passes over the variables, unless rounding makes it cycle.
        int mostIterations = 10 * n + 10;
        for (int iteration = 0; iteration < mostIterations; iteration++)
        {
            int count = 0;
            for (int i = 0; i < n; i++)
            {
                if (x[i] > 0 || i == entering)
                {
                    _free[count] = i;
                    count++;
                }
            }

            if (!SolveFree(a, c, n, count))
                return;

            // Walk toward the free minimum until the first variable reaches its bound.
            double step = 1;
            int blocking = -1;
            for (int k = 0; k < count; k++)
            {
                if (_trial[k] <= 0)
                {
                    double reach = x[_free[k]] / (x[_free[k]] - _trial[k]);

                    // The reach of a variable that has just entered can be 0 / 0, and then it blocks too.
                    if (!(reach >= step))
                    {
                        step = reach;
                        blocking = _free[k];
                    }
                }
            }

            if (blocking >= 0 && blocking == entering)
                return;
            for (int k = 0; k < count; k++)
            {
                int i = _free[k];
                x[i] = i == blocking ? 0 : Math.Max(0, x[i] + step * (_trial[k] - x[i]));
            }

            entering = blocking >= 0 ? -1 : Steepest(a, c, x);
            if (blocking < 0 && entering < 0)
                return;
        }
    }

    private static int Steepest(ReadOnlySpan<double> a, ReadOnlySpan<double> c, ReadOnlySpan<double> x)
    {
        int best = -1;
        double bestGain = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double slope = c[i];
            double magnitude = Math.Abs(c[i]);
            for (int j = 0; j < x.Length; j++)
            {
                slope -= a[i * x.Length + j] * x[j];
                magnitude += Math.Abs(a[i * x.Length + j] * x[j]);
            }

            bool canEnter = x[i] == 0 && slope > Rounding * magnitude;
            if (!canEnter)
                continue;
            double gain = slope * slope / a[i * x.Length + i];
            if (gain > bestGain)
            {
                best = i;
                bestGain = gain;
            }
        }

        return best;
    }

    private bool SolveFree(ReadOnlySpan<double> a, ReadOnlySpan<double> c, int n, int count)
    {
        for (int k = 0; k < count; k++)
        {
            _trial[k] = c[_free[k]];
            for (int l = 0; l <= k; l++)
                _factor[k * count + l] = a[_free[k] * n + _free[l]];
            _factor[k * count + k] *= Jitter;
        }

        return Cholesky.TrySolve(_factor, _trial.AsSpan(0, count));
    }
}
