using System.Reflection;
using static System.FormattableString;

namespace Microsoft.ML.Gamsel.IntegrationTests.Compatibility;

/// <summary>
/// What a compiled program can rely on in an assembly, a fact to a line. A compatible change only adds lines. A type counts
/// under the assembly that a program asks for it, so a forwarded type's lines stay the same.
/// </summary>
internal static class BinaryApi
{
    private const BindingFlags AllMembers =
        BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static |
        BindingFlags.FlattenHierarchy;

    public static IEnumerable<string> Describe(Assembly assembly) => assembly.GetExportedTypes()
        .Concat(assembly.GetForwardedTypes())
        .SelectMany(type => Facts(type).Select(fact => $"{type}: {fact}"))
        .Distinct()
        .Order(StringComparer.Ordinal);

    private static IEnumerable<string> Facts(Type type)
    {
        yield return type switch
        {
            { IsEnum: true } => $"enum of {type.GetEnumUnderlyingType()}",
            { IsValueType: true } => "struct",
            { IsInterface: true } => "interface",
            _ => "class",
        };
        if (!type.IsAbstract)
            yield return "not abstract";
        if (!type.IsSealed)
            yield return "not sealed";
        for (Type parent = type.BaseType; parent is not null; parent = parent.BaseType)
            yield return $"derives from {parent}";

        // An enum's interfaces are the runtime's.
        foreach (Type contract in type.GetInterfaces().Where(contract => contract.IsVisible && !type.IsEnum))
            yield return $"implements {contract}";

        // Inherited members count, since a call still binds when its method moves to a base class.
        foreach (MemberInfo member in type.GetMembers(AllMembers).Where(IsOurs))
        {
            if (member is FieldInfo field && (field.IsPublic || field.IsFamily || field.IsFamilyOrAssembly))
                yield return Signature(field);
            if (member is MethodBase method && (method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly))
                yield return Signature(method);
        }
    }

    private static bool IsOurs(MemberInfo member) =>
        member.Module.Name.StartsWith("Microsoft.ML.Gamsel", StringComparison.Ordinal);

    // A program holds a constant's value, not its name.
    private static string Signature(FieldInfo field) =>
        Modifiers(field.IsPublic, field.IsStatic) + (field.IsInitOnly ? "readonly " : "") + field +
        (field.IsLiteral ? Invariant($" = {field.GetRawConstantValue()}") : "");

    private static string Signature(MethodBase method)
    {
        string result = method is MethodInfo { ReturnParameter: var returned } ? TypeOf(returned) + " " : "";
        string arity = method.IsGenericMethod ? Invariant($"`{method.GetGenericArguments().Length}") : "";
        string parameters = string.Join(", ", method.GetParameters().Select(TypeOf));
        return $"{Modifiers(method.IsPublic, method.IsStatic)}{result}{method.Name}{arity}({parameters})";
    }

    // A required modifier, such as that of an init accessor, is part of the signature that a call names.
    private static string TypeOf(ParameterInfo parameter) =>
        string.Join(" ", parameter.GetRequiredCustomModifiers().Append(parameter.ParameterType));

    private static string Modifiers(bool isPublic, bool isStatic) => (isPublic ? "" : "protected ") + (isStatic ? "static " : "");
}
