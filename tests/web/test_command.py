import signal
import subprocess
import sys

import httpx
import pytest

pytest.importorskip("uvicorn")


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_the_command_prints_its_address_serves_and_ends_on_ctrl_c(tmp_path):
    command = [sys.executable, "-m", "routeloom", "ui", "--port", "0", "--no-browser", "--data", tmp_path]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    # A shell that runs the tests in the background makes them ignore Ctrl-C.
    with subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL), **pipes) as process:
        try:
            address = process.stdout.readline().strip()
            assert address.startswith("http://127.0.0.1:")
            assert "<title>Routeloom" in httpx.get(address, trust_env=False, timeout=60).text
            files = {"file": ("day.csv", "id,x,y\ndepot,0,0\na,1,1\n")}
            day = httpx.post(f"{address}page/days", files=files, trust_env=False, timeout=60).json()
            assert (tmp_path / day["id"] / "day.json").is_file()
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 0
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()
