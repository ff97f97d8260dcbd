using System.Text.RegularExpressions;
using Mono.Cecil;

namespace Microsoft.ML.Gamsel.Tests.Layout;

/// <summary>Reads the compiled library, since public types share one namespace whatever their folder.</summary>
public partial class LayerTests
{
    private const string MLNet = "ML.NET";

    private static readonly string[] Layers =
        ["Numerics", "Rows", "Bases", "Columns", "Likelihoods", "Statistics", "Solver", "Selection", "Plans", "Methods", MLNet, "Pipeline"];

    private static readonly Dictionary<string, string> FolderOfType = ReadFolders();

    private static readonly (string Type, string Folder, string Used, string UsedFolder)[] Uses = ReadUses();

    [Fact]
    public void Every_folder_is_a_layer() => Assert.Equal(Layers.Except([MLNet]).Order(), FolderOfType.Values.Distinct().Order());

    [Fact]
    public void Each_folder_uses_only_those_before_it() => Assert.Empty(Violations(Layers));

    [Fact]
    public void The_check_fails_for_another_order()
    {
        Assert.Contains("PathSearch uses IPathSolver", Violations([.. Layers.Except(["Solver"]), "Solver"]));
        Assert.Contains("TrainingRun uses IDataView", Violations([.. Layers.Except([MLNet]), MLNet]));
    }

    private static IEnumerable<string> Violations(string[] order) => Uses
        .Where(use => Array.IndexOf(order, use.UsedFolder) > Array.IndexOf(order, use.Folder))
        .Select(use => $"{use.Type} uses {use.Used}");

    private static Dictionary<string, string> ReadFolders()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "Microsoft.ML.Gamsel.sln")))
            root = root.Parent;
        var folders = new Dictionary<string, string>();
        var library = new DirectoryInfo(Path.Combine(root.FullName, "src", "Microsoft.ML.Gamsel"));
        foreach (DirectoryInfo folder in library.GetDirectories().Where(folder => folder.Name is not ("bin" or "obj")))
        {
            foreach (FileInfo file in folder.GetFiles("*.cs", SearchOption.AllDirectories))
            {
                foreach (Match type in Declaration().Matches(File.ReadAllText(file.FullName)))
                    folders[type.Groups[1].Value] = folder.Name;
            }
        }

        return folders;
    }

    private static (string, string, string, string)[] ReadUses()
    {
        using var module = ModuleDefinition.ReadModule(typeof(GamselOptions).Assembly.Location);
        return [.. (
            from type in module.GetTypes()
            where FolderOfType.ContainsKey(NameOf(type))
            from used in Mentions(type).SelectMany(Parts)
            where FolderOf(used) is not null
            select (NameOf(type), FolderOfType[NameOf(type)], NameOf(used), FolderOf(used))).Distinct()];

        string FolderOf(TypeReference type) => type.Scope?.Name switch
        {
            _ when type.Scope == module => FolderOfType.GetValueOrDefault(NameOf(type)),
            "Microsoft.ML.Core" or "Microsoft.ML.Data" or "Microsoft.ML.DataView" => MLNet,
            _ => null,
        };
    }

    private static string NameOf(TypeReference type) => type.IsNested ? NameOf(type.DeclaringType) : type.Name.Split('`')[0];

    private static IEnumerable<MemberReference> Mentions(TypeDefinition type) =>
    [
        type.BaseType,
        .. type.Interfaces.Select(implemented => implemented.InterfaceType),
        .. type.Fields,
        .. type.Methods,
        .. type.Properties.SelectMany(property => property.CustomAttributes, (_, attribute) => attribute.AttributeType),
        .. type.Methods.SelectMany(method => method.Body?.Instructions ?? [], (_, step) => step.Operand as MemberReference),
    ];

    private static IEnumerable<TypeReference> Parts(MemberReference member) => member switch
    {
        null or GenericParameter => [],
        GenericInstanceType type => type.GenericArguments.Append(type.ElementType).SelectMany(Parts),
        TypeSpecification type => Parts(type.ElementType),
        TypeReference type => [type],
        GenericInstanceMethod method => method.GenericArguments.SelectMany(Parts).Concat(Parts(method.ElementMethod)),
        FieldReference field => Parts(field.FieldType).Concat(Parts(field.DeclaringType)),
        MethodReference method => method.Parameters
            .Select(parameter => parameter.ParameterType)
            .Concat([method.ReturnType, method.DeclaringType])
            .SelectMany(Parts),
        _ => [],
    };

    [GeneratedRegex(@"^(?:public|internal) [a-z ]*(?:class|struct|record|interface|enum) ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex Declaration();
}
