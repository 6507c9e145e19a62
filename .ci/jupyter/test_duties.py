"""Each duty of a kernel under protocol 5.5, with jupyter_client over tcp and ipc."""

import base64
import hmac
import json
import subprocess
import sys
import time
from datetime import datetime

import psutil
import pytest
import zmq
from jupyter_client.kernelspec import get_kernel_spec

from session import PATIENCE, Session, kinds, of


@pytest.fixture(scope="module", params=["tcp", "ipc"])
def transport(request):
    return request.param


@pytest.fixture(scope="module")
def k(transport, tmp_path_factory):
    session = Session(transport, tmp_path_factory.mktemp("k"))
    yield session
    session.close()


@pytest.fixture
def launch(transport, tmp_path_factory):
    """Starts kernels that no other test shares."""
    sessions = []

    def start(**options):
        sessions.append(Session(transport, tmp_path_factory.mktemp("k"), **options))
        return sessions[-1]

    yield start
    for session in sessions:
        session.close()


def test_kernelspec(tailbook):
    spec = get_kernel_spec("tailbook")
    assert spec.argv == [tailbook, "kernel", "-f", "{connection_file}"]
    assert (spec.language, spec.interrupt_mode, spec.kernel_protocol_version) == ("go", "signal", "5.5")


def test_heartbeat_and_control_answer_while_a_cell_runs(k):
    request = k.spin()
    heartbeat = k.connect(zmq.REQ, "hb")
    heartbeat.send(b"\x00ping")
    assert heartbeat.recv() == b"\x00ping"
    assert k.ask("kernel_info_request", "control")[0]["status"] == "ok"
    assert k.ask("interrupt_request", "control")[0] == {"status": "ok"}
    assert k.reply(request)["content"]["ename"] == "Interrupted"


def test_frames_signature_header_and_parent(k):
    shell = k.connect(zmq.DEALER, "shell")
    headers = []
    for _ in range(2):
        request = k.client.session.msg("kernel_info_request")
        request["header"]["extra"] = [1]
        sent = k.client.session.serialize(request, ident=[b"hop"])
        shell.send_multipart([*sent, b"an unsigned buffer"])
        identity, delimiter, signature, *parts = shell.recv_multipart()
        assert (identity, delimiter, len(parts)) == (b"hop", b"<IDS|MSG>", 4)
        assert signature.decode() == hmac.new(k.client.session.key, b"".join(parts), "sha256").hexdigest()
        header, parent, metadata, _ = map(json.loads, parts)
        assert (parent, metadata) == (json.loads(sent[3]), {})
        assert (header["msg_type"], header["version"]) == ("kernel_info_reply", "5.5")
        assert header["username"] and datetime.fromisoformat(header["date"]).tzinfo
        headers.append(header)
    assert headers[0]["msg_id"] != headers[1]["msg_id"]
    assert headers[0]["session"] == headers[1]["session"] == k.run("1")[1][0]["header"]["session"]


def test_bad_messages_run_nothing(k):
    k.run("ran := 0")
    shell, signer = k.connect(zmq.DEALER, "shell"), k.client.session
    good = signer.serialize(signer.msg("execute_request", {"code": "ran++"}))
    other = signer.serialize(signer.msg("execute_request", {"code": "ran++"}))
    broken = [*other[2:5], b'{"code": "ran++"']
    for frames in (good, good, [other[0], b"0" * 64, *other[2:]], other[:5], [other[0], signer.sign(broken), *broken]):
        shell.send_multipart(frames)
    signer.send(shell, "kernel_info_request")
    assert [json.loads(shell.recv_multipart()[2])["msg_type"] for _ in range(2)] == [
        "execute_reply",
        "kernel_info_reply",
    ]
    assert k.value("ran") == "1"
    log = k.log.read_text()
    assert all(cause in log for cause in ("repeated signature", "wrong signature", "too few frames", "broken JSON"))
    assert signer.key.decode() not in log


def test_empty_key(launch):
    assert launch(key=b"").value("1 + 1") == "2"


@pytest.mark.parametrize("channel", ["shell", "control"])
@pytest.mark.parametrize(
    "name", ["kernel_info", "execute", "complete", "inspect", "is_complete", "history", "comm_info"]
)
def test_bare_request_is_answered_on_its_socket_between_busy_and_idle(k, channel, name):
    reply, published = k.ask(f"{name}_request", channel, unknown_field=1)
    assert reply["status"] in ("ok", "complete")
    assert None not in reply.values()
    assert (kinds(published)[0], kinds(published)[-1]) == ("busy", "idle")


def test_unknown_message_type(k):
    assert kinds(k.published(k.send("no_such_request"))) == ["busy", "idle"]
    assert k.value("1") == "1"


def test_kernel_info(k):
    info, _ = k.ask("kernel_info_request")
    assert (info["protocol_version"], info["implementation"], info["language_info"]["name"]) == (
        "5.5",
        "tailbook",
        "go",
    )
    assert info["banner"] and info["help_links"] and info["implementation_version"]
    assert info["supported_features"] == [] and not info["debugger"]


def test_order_of_an_execution(k):
    reply, published = k.run("fmt.Println(1); display.Show(2); 3")
    assert kinds(published) == ["busy", "execute_input", "stream", "display_data", "execute_result", "idle"]
    assert of("execute_result", published)[0]["execution_count"] == reply["execution_count"]
    failed, published = k.run('fmt.Println(1); panic("no luck")')
    assert kinds(published) == ["busy", "execute_input", "stream", "error", "idle"]
    assert (failed["status"], failed["ename"]) == ("error", "Panic") and "no luck" in failed["evalue"]
    assert failed["execution_count"] == reply["execution_count"] + 1
    assert f"cell {failed['execution_count']}" in "\n".join(failed["traceback"])


def test_counter(k):
    count = k.run("1")[0]["execution_count"]
    assert k.run("1", store_history=False)[0]["execution_count"] == count
    for code in ("fmt.Println(1); 2", ""):
        reply, published = k.run(code, silent=True, store_history=True)
        assert (reply["execution_count"], kinds(published)) == (count, ["busy", "idle"])


def test_user_expressions(k):
    reply, _ = k.run("side := 3", user_expressions={"area": "side * side", "bad": "nowhere"})
    assert reply["status"] == "ok"
    assert reply["user_expressions"]["area"] == {"status": "ok", "data": {"text/plain": "9"}, "metadata": {}}
    assert reply["user_expressions"]["bad"]["ename"] == "CompileError"


@pytest.mark.parametrize(("stop", "status"), [(True, "aborted"), (False, "ok")])
def test_stop_on_error(k, stop, status):
    codes = ["time.Sleep(200 * time.Millisecond); panic(1)", "1", "2"]
    requests = [k.send("execute_request", code=code, stop_on_error=stop) for code in codes]
    assert [k.reply(r)["content"]["status"] for r in requests] == ["error", status, status]
    assert k.value("3") == "3"


def test_rich_output(k):
    _, published = k.run('display.JSON(map[string]int{"a": 1}); plotting.Line(nil, []float64{1, 2})')
    assert of("display_data", published)[0]["data"]["application/json"] == {"a": 1}
    figure = of("execute_result", published)[0]
    assert base64.b64decode(figure["data"]["image/png"]).startswith(b"\x89PNG")
    assert figure["data"]["text/plain"] and figure["metadata"]["image/png"]["width"] > 0


def test_own_type_shows_itself(k):
    _, published = k.run(
        'type bold string\nfunc (b bold) HTML() string { return "<b>" + string(b) + "</b>" }\nbold("x")'
    )
    assert of("execute_result", published)[0]["data"] == {"text/html": "<b>x</b>", "text/plain": "x"}


def test_update_and_clear(k):
    _, published = k.run("h := display.Live(1); h.Update(2); display.Clear()")
    shown, updated = of("display_data", published)[0], of("update_display_data", published)[0]
    assert shown["transient"]["display_id"] == updated["transient"]["display_id"]
    assert (updated["data"], of("clear_output", published)) == ({"text/plain": "2"}, [{"wait": True}])


def test_completion_and_inspection_before_any_cell(launch):
    k = launch()
    code = 'fmt.Println("😀漢", math.Sqr)'
    reply, _ = k.ask("complete_request", code=code, cursor_pos=len(code) - 1)
    assert code[: reply["cursor_start"]] + reply["matches"][0] + code[reply["cursor_end"] :] == code[:-1] + "t)"
    assert "float64" in reply["metadata"]["_jupyter_types_experimental"][0]["signature"]
    assert k.ask("complete_request", code="zzzz", cursor_pos=99)[0]["matches"] == []
    code = '_ = "😀😀😀"; math.Sqrt(2); 1'
    assert "square root" in k.ask("inspect_request", code=code, cursor_pos=code.index("2"))[0]["data"]["text/plain"]
    assert k.ask("inspect_request", code="zzzz")[0] == {"status": "ok", "found": False, "data": {}, "metadata": {}}


def test_is_complete_and_history(k):
    reply, _ = k.ask("is_complete_request", code="if true {")
    assert reply["status"] == "incomplete" and reply["indent"].isspace()
    count = k.run("6 * 7")[0]["execution_count"]
    assert k.ask("history_request", hist_access_type="tail", n=1, output=True)[0]["history"] == [
        [1, count, ["6 * 7", "42"]]
    ]


def test_input(k):
    code = "var name string; must(fmt.Scan(&name)); fmt.Print(name)"
    assert k.run(code, allow_stdin=False)[0]["status"] == "error"
    request = k.send("execute_request", code=code, allow_stdin=True)
    assert k.reply(request, "stdin")["content"] == {"prompt": "", "password": False}
    k.client.input("Ada")
    assert of("stream", k.published(request))[0]["text"] == "Ada"
    request = k.send("execute_request", code=code, allow_stdin=True)
    k.reply(request, "stdin")
    k.manager.interrupt_kernel()
    assert k.reply(request)["content"]["ename"] == "Interrupted"


def test_comms(k):
    published = k.published(k.send("comm_open", comm_id="c", target_name="nowhere", data={}))
    assert kinds(published) == ["busy", "comm_close", "idle"] and published[1]["content"]["comm_id"] == "c"
    _, published = k.run('widgets.Interact(func(bool) {}, widgets.Checkbox("b", true))')
    opened = {c["comm_id"]: {"target_name": "jupyter.widget"} for c in of("comm_open", published)}
    assert opened and k.ask("comm_info_request")[0]["comms"] == opened
    assert k.ask("comm_info_request", target_name="other")[0]["comms"] == {}
    closed, _ = opened.popitem()
    for kind in ("comm_close", "comm_msg"):
        assert kinds(k.published(k.send(kind, comm_id=closed, data={}))) == ["busy", "idle"]
    assert k.ask("comm_info_request")[0]["comms"] == opened


@pytest.mark.parametrize("channel", ["control", "shell"])
def test_shutdown(launch, channel):
    k = launch()
    if channel == "control":
        k.spin()
    assert k.ask("shutdown_request", channel, restart=True)[0] == {"status": "ok", "restart": True}
    assert k.manager.provisioner.process.wait(PATIENCE) == 0


def test_restart_after_a_kill(launch):
    k = launch()
    k.run("gone := 1")
    k.manager.restart_kernel(now=True)
    k.client.wait_for_ready(PATIENCE)
    reply, _ = k.run("gone")
    assert (reply["ename"], reply["execution_count"]) == ("CompileError", 1)


def test_sigint(k):
    k.run("kept := 7")
    request = k.spin()
    k.manager.interrupt_kernel()
    assert k.reply(request)["content"]["ename"] == "Interrupted"
    assert k.value("kept") == "7"


def test_interrupt_when_idle(launch):
    k = launch()
    k.manager.interrupt_kernel()
    assert k.ask("interrupt_request", "control")[0] == {"status": "ok"}
    time.sleep(0.2)  # for the signal to arrive
    assert k.value("1") == "1"


def test_each_subscriber_is_welcomed(k):
    for topic in ("", "stream"):
        subscriber = k.connect(zmq.SUB, "iopub")
        subscriber.subscribe(topic)
        _, welcome = k.client.session.recv(subscriber, mode=0)
        assert (welcome["msg_type"], welcome["parent_header"]) == ("iopub_welcome", {})
        assert welcome["content"] == {"subscription": topic}
        subscriber.close()


def test_zmtp_pings_keep_the_connection(k):
    shell = k.connect(zmq.DEALER, "shell", heartbeat_ivl=20, heartbeat_timeout=700)
    k.client.session.send(shell, "execute_request", {"code": "time.Sleep(time.Second)"})
    assert k.client.session.recv(shell, mode=0)[1]["content"]["status"] == "ok"


def test_no_line_is_lost_beside_a_stalled_subscriber(k):
    stalled = k.connect(zmq.SUB, "iopub", rcvhwm=1, rcvbuf=1024)
    stalled.subscribe("")
    stalled.recv_multipart()
    _, published = k.run("for i := range 100000 { fmt.Println(i) }")
    stalled.close()
    assert "".join(c["text"] for c in of("stream", published)).split() == [str(i) for i in range(100000)]


def test_endless_output_keeps_memory_flat(launch):
    k = launch()
    process = psutil.Process(k.manager.provisioner.pid)
    request = k.send("execute_request", code='line := strings.Repeat("x", 999); for { fmt.Println(line) }')
    resident = []
    for _ in range(3):
        for _ in range(500):  # about 30 MB
            k.until(request, lambda m: m["msg_type"] == "stream")
        resident.append(process.memory_info().rss)
    k.manager.interrupt_kernel()
    assert of("error", k.published(request))[0]["ename"] == "Interrupted"
    assert resident[-1] < 150 << 20 and resident[-1] - resident[0] < 40 << 20


def test_kernel_exits_when_its_parent_has_gone():
    launcher = """
import os
from jupyter_client.manager import start_new_kernel
start_new_kernel(kernel_name="tailbook")
os._exit(0)
"""
    # The kernel shares the launcher's pipes, so this returns only when it has exited.
    done = subprocess.run(
        [sys.executable, "-c", launcher], capture_output=True, text=True, timeout=PATIENCE, check=True
    )
    assert "has gone" in done.stderr
