using Penstock.Formats;
using Penstock.Schedules;

namespace Penstock.Tests.Formats.Results;

public sealed class ScheduleReadingTests : IDisposable
{
    private readonly Scratch files = Scratch.EveryRule();

    public void Dispose() => files.Dispose();

    [Theory]
    [InlineData("\uFEFFflow,note,waterway,period\r\n5,x,Pump,3\r\n0,,Pump,1\r\n0,\"a,b\",Pump,2\r\n")]
    [InlineData("Pumping\n\n Period ;WATERWAY;Flow\n1; Pump ;0\n;;\n2.0;Pump;0\n3;\"Pump\";5e0;\n")]
    [InlineData("period\twaterway\tflow\n1\tPump\t0\n2\tPump\t0\n3\tPump\t5")]
    [InlineData("sep=;\nperiod;waterway;flow\n1;Pump;0,0\n2;Pump;0\n3;Pump;5,000\n")]
    public void A_table_may_be_laid_out_in_other_ways(string table)
    {
        files.Write("waterways.csv", table);

        Assert.True(Audit.Check(files.Case(), files.Schedule()).Passed);
    }

    [Theory]
    [InlineData("thermal.csv", "2,Coal,1,90\n", "", "thermal.csv: 'Coal': the row is missing for period 2.")]
    [InlineData(
        "thermal.csv",
        "3,Peaker,0,0\n",
        "3,Peaker,0,0\n2,Coal,1,90\n",
        "thermal.csv:8: 'Coal': period 2 is a duplicate of line 3. Keep one row."
    )]
    [InlineData(
        "thermal.csv",
        "3,Peaker,0,0\n",
        "3,Peaker,0,0\n1,Cole,1,9\n2,Cole,1,9\n",
        "thermal.csv:8: unit: the case has no unit named 'Cole'. Choose from Coal or Peaker."
    )]
    [InlineData(
        "thermal.csv",
        "3,Peaker,0,0\n",
        "3,Peaker,0,0\n0,Coal,1,9\n",
        "thermal.csv:8: 'Coal', period: expected a period from 1 to 3, but found '0'."
    )]
    [InlineData(
        "thermal.csv",
        "2,Coal,1,90",
        "2,Coal,0.5,90",
        "thermal.csv:3: 'Coal', on: expected 0 or 1, but found '0.5'."
    )]
    [InlineData(
        "thermal.csv",
        "2,Coal,1,90",
        "2,Coal,1,NaN",
        "thermal.csv:3: 'Coal', power_mw: expected a finite number, but found 'NaN'."
    )]
    [InlineData(
        "thermal.csv",
        "2,Coal,1,90",
        "2,Coal,1,90,5",
        "thermal.csv:3: 'Coal': the row has more cells than the header. Name each column, and quote any number that holds a comma."
    )]
    [InlineData("thermal.csv", "power_mw", "power", "thermal.csv:1: power_mw: the column is missing. Is it 'power'?")]
    [InlineData("thermal.csv", "period", "hour", "thermal.csv:1: there is no header with a column named period.")]
    [InlineData(
        "hydro.csv",
        "2.626\n",
        "2.626\n1,Dam,3,0,0,0\n",
        "hydro.csv:14: 'Dam', unit: the plant has no unit '3'. Its units are numbered from 1."
    )]
    public void A_mistake_gives_one_error(string file, string old, string mistake, string message)
    {
        files.Edit(file, old, mistake);

        var read = ResultFolder.Read(files.Folder, files.Case());

        Assert.Null(read.Schedule);
        Assert.Equal(files[message], Assert.Single(read.Errors).ToString());
    }

    [Theory]
    [InlineData("windows-1252", "S\u00E3o")]
    [InlineData("windows-1250", "W\u0142oc\u0142awek")]
    [InlineData("windows-1251", "\u0413\u042D\u0421")]
    public void The_names_in_the_case_tell_the_code_page(string encoding, string name)
    {
        files.Edit("case.json", "\"Pump\"", $"\"{name}\"");
        File.WriteAllBytes(
            files["waterways.csv"],
            TextFile.CodePage(encoding)!.GetBytes(files.Read("waterways.csv").Replace("Pump", name))
        );

        Assert.True(Audit.Check(files.Case(), files.Schedule()).Passed);
    }

    [Fact]
    public async Task An_ambiguous_number_needs_the_option_that_its_error_names()
    {
        files.Write("waterways.csv", "period;waterway;flow\n1;Pump;0\n2;Pump;0\n3;Pump;5,000\n");

        Assert.Contains(
            "--decimal-mark comma",
            Assert.Single(ResultFolder.Read(files.Folder, files.Case()).Errors).Message
        );
        Assert.Equal(5000, ResultFolder.Read(files.Folder, files.Case(), '.').Schedule!.Waterways[0].Flow[2]);
        Assert.Equal(
            "feasible",
            (
                await Cli.PenstockProcess.Run(
                    "check",
                    files["case.json"],
                    files.Folder,
                    "--decimal-mark",
                    "comma",
                    "--json"
                )
            )["status"]
        );
    }

    [Fact]
    public void The_errors_of_all_tables_come_at_once()
    {
        files.Edit("hydro.csv", "2.617", "");
        files.Edit("hydro.csv", "1,Dam,2,0,0,0\n", "");
        File.Delete(files["lines.csv"]);

        Assert.Equal(
            [
                (files["hydro.csv"], 11, "Mill unit 2"),
                (files["hydro.csv"], null, "Dam unit 2"),
                (files["lines.csv"], null, null),
            ],
            ResultFolder
                .Read(files.Folder, files.Case())
                .Errors.Select(error => (error.File, error.Line, error.Item))
                .ToArray<(string?, int?, string?)>()
        );
    }
}
