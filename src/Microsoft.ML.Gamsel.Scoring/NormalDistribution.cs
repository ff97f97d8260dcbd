namespace Microsoft.ML.Gamsel.Scoring;

/// <summary>The standard normal distribution, since the scoring package has no library of statistics.</summary>
internal static class NormalDistribution
{
    // A step this small leaves an error of about its square.
    private const double LastStep = 1e-9;

    // Beyond this point the tails hold less than a double can tell from nothing.
    private const double Farthest = 8.3;

    /// <summary>The z for which a share of the distribution, strictly between 0 and 1, lies from -z to z.</summary>
    public static double CentralQuantile(double share)
    {
        // The share within z is concave in z, so Newton's steps from 0 rise to the answer and never pass it.
        double z = 0;
        double step;
        do
        {
            double density = Math.Exp(-z * z / 2) / Math.Sqrt(2 * Math.PI);
            step = share / (2 * density) - MassOverDensity(z);
            z += Math.Max(step, 0);
        }
        while (step > LastStep && z < Farthest);

        return Math.Min(z, Farthest);
    }

    // The mass from 0 to z, over the density at z: z + z^3 / 3 + z^5 / (3 * 5) + ...
    private static double MassOverDensity(double z)
    {
        double sum = 0;
        double term = z;
        for (int odd = 3; sum + term != sum; odd += 2)
        {
            sum += term;
            term *= z * z / odd;
        }

        return sum;
    }
}
