import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import Request, urlopen

PREFIX = "/user/ada/proxy/8050/"


def test_it_works_behind_a_proxy_that_serves_it_under_a_path(blank, server):
    class Proxy(BaseHTTPRequestHandler):
        def do_GET(self):
            if not self.path.startswith(PREFIX):
                self.send_error(404)
                return
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))) or None
            headers = {"Content-Type": self.headers.get("Content-Type", "")}
            with urlopen(Request(server.url + self.path[len(PREFIX) :], body, headers)) as answer:
                self.send_response(answer.status)
                self.send_header("Content-Type", answer.headers["Content-Type"])
                self.end_headers()
                self.wfile.write(answer.read())

        do_POST = do_GET

    with ThreadingHTTPServer(("127.0.0.1", 0), Proxy) as proxy:
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            address = f"http://127.0.0.1:{proxy.server_port}{PREFIX}"
            page = blank.open(address)
            assert page.text("#headline h2")
            page.click("Share")
            assert page.find("dialog[open] input").get_attribute("value").startswith(address + "#")
        finally:
            blank.driver.get("about:blank")
            proxy.shutdown()
