import pytest
import xarray as xr


@pytest.mark.parametrize("command", ["run", "check", "screen"])
def test_a_results_file_is_pointed_to_the_report_command(cli, command):
    xr.Dataset({"kow": ("draw", [1.0])}).to_netcdf("results.nc", engine="h5netcdf")
    done = cli(command, "results.nc")
    said = " ".join(done.stderr.split())
    assert done.exit_code == 2 and "this is a results file" in said and 'fugunc report "results.nc"' in said
