using Microsoft.ML.Gamsel.Benchmarks.Common;
using Microsoft.ML.Gamsel.Benchmarks.Groups;
using Microsoft.ML.Gamsel.Benchmarks.Micro;
using Microsoft.ML.Gamsel.Benchmarks.Quality;
using Microsoft.ML.Gamsel.Benchmarks.Scale;
using Microsoft.ML.Gamsel.Benchmarks.Speed;

string usage = string.Join(
    "\n\n",
    "dotnet run -c Release --project test/Microsoft.ML.Gamsel.Benchmarks -- COMMAND",
    QualityCommand.Usage,
    SpeedCommand.Usage,
    ScaleCommand.Usage,
    GroupsCommand.Usage,
    MicroCommand.Usage);

try
{
    Action<string[]> command = args.FirstOrDefault() switch
    {
        "quality" => QualityCommand.Run,
        "speed" => SpeedCommand.Run,
        "scale" => ScaleCommand.Run,
        "groups" => GroupsCommand.Run,
        "micro" => MicroCommand.Run,
        ChildCommand.Name => ChildCommand.Run,
        null or "help" or "--help" or "-h" => _ => Console.WriteLine(usage),
        string other => throw new UsageException($"Unknown command '{other}'."),
    };
    command([.. args.Skip(1)]);
    return 0;
}
catch (UsageException error)
{
    Console.Error.WriteLine($"{error.Message} Run without arguments for help.");
    return 2;
}
