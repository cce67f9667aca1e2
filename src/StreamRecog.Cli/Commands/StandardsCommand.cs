using System.CommandLine;
using System.Text.Json.Nodes;
using StreamRecog.Cli.Files;
using StreamRecog.Cli.Options;
using StreamRecog.Standards;

namespace StreamRecog.Cli.Commands;

internal static class StandardsCommand
{
    private const string Usage = "Options follow the name, and the first value is the default: --chain ccsds:depth=4,rate=3/4";

    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string?>("NAME") { Description = "Print this entry's chain file, as in ccsds:depth=4.", Arity = ArgumentArity.ZeroOrOne };
        var json = new Option<bool>("--json") { Description = "Print the list as JSON." };
        var command = new Command("standards", "List the catalogue, whose names --chain takes.") { name, json };
        var standards = new StandardsOption(command);
        command.SetAction(parsed =>
        {
            var catalogue = standards.Read(parsed);
            string text = parsed.GetValue(name) is { } wanted ? ChainFileOf(catalogue, wanted)
                : parsed.GetValue(json) ? Indented("standards", new JsonArray([.. catalogue.Entries.Select(ToJson)]))
                : string.Join("\n\n", catalogue.Entries.Select(Describe).Append(Usage));
            FileErrors.WhileWriting("-", () => terminal.Text.WriteLine(text));
        });
        return command;
    }

    private static string ChainFileOf(Catalogue catalogue, string name) => Indented("chain", catalogue.Find(name)?.ToJson()
        ?? throw new InvalidInputException($"The catalogue has no entry '{Terminal.Printable(name)}'. Run streamrecog standards to list them."));

    private static string Indented(string key, JsonArray list) =>
        new JsonObject { ["schemaVersion"] = Catalogue.SchemaVersion, [key] = list }.ToJsonString(new() { WriteIndented = true, NewLine = "\n" });

    private static JsonObject ToJson(CatalogueEntry entry) => new()
    {
        ["name"] = entry.Name,
        ["standard"] = entry.DefaultStandard,
        ["description"] = entry.Description,
        ["complete"] = entry.IsComplete,
        ["options"] = new JsonObject(entry.Options.Select(option =>
            KeyValuePair.Create(option.Name, (JsonNode?)new JsonArray([.. option.Values.Select(value => (JsonNode)value)])))),
        ["chain"] = entry.Chain.ToJson(),
    };

    private static string Describe(CatalogueEntry entry) => string.Join("\n  ", new[]
    {
        $"{entry.Name}: {entry.DefaultStandard}",
        entry.Description,
        string.Join(" → ", entry.Chain.Stages.Select(stage => stage.Type)),
        string.Join("  ", entry.Options.Select(option => $"{option.Name}={string.Join('|', option.Values)}")),
    }.Where(line => line.Length > 0).Select(Terminal.Printable));
}
