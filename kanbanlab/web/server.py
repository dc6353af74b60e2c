"""The web server: it turns away other sites, and passes all else to the students' pages or the teacher's."""

import asyncio
import sys
from collections.abc import AsyncIterator, Awaitable, Callable
from pathlib import Path
from urllib.parse import urlsplit

import textual_serve
from aiohttp import web

from kanbanlab import faults
from kanbanlab.errors import InputError
from kanbanlab.web.games import MOST_MESSAGE_BYTES
from kanbanlab.web.site import Site, html
from kanbanlab.web.students import Students
from kanbanlab.web.teacher import Teacher
from kanbanlab.web.views.frame import notice

OWN_MACHINE = ("127.0.0.1", "localhost", "::1")
_OUR_FAULT = "kanbanlab has run into a fault of its own. The teacher's terminal says what to report."
_Handler = Callable[[web.Request], Awaitable[web.StreamResponse]]


def application(site: Site) -> web.Application:
    @web.middleware
    async def guard(request: web.Request, handler: _Handler) -> web.StreamResponse:
        if _is_from_elsewhere(site, request):
            return html(notice("Please open the address that your teacher gave you."), 403)
        response = await _answered(request, handler)
        if not response.prepared:
            response.headers.update(_headers(site, request))
        return response

    async def with_a_clock(app: web.Application) -> AsyncIterator[None]:
        clock = asyncio.create_task(site.keep_time())
        yield
        clock.cancel()

    async def close(app: web.Application) -> None:
        await site.close()

    app = web.Application(middlewares=[guard], client_max_size=MOST_MESSAGE_BYTES)
    app.add_routes([*Students(site).routes(), *Teacher(site).routes()])
    app.router.add_static("/static", Path(textual_serve.__file__).parent / "static")
    app.router.add_static("/own", Path(__file__).parent / "static")
    app.cleanup_ctx.append(with_a_clock)
    app.on_shutdown.append(close)
    return app


def _is_from_elsewhere(site: Site, request: web.Request) -> bool:
    """Tell whether another site's page, open in a student's or the teacher's browser, may have sent the request."""
    try:
        # With no code, a site could otherwise point its own name at this machine.
        if not site.settings.code and urlsplit(f"//{request.host}").hostname not in OWN_MACHINE:
            return True
    except ValueError:
        return True
    acts = request.method == "POST" or request.path == "/ws"
    return request.headers.get("Origin", None if acts else site.origin(request)) != site.origin(request)


async def _answered(request: web.Request, handler: _Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except (web.HTTPException, ConnectionError):
        raise
    except InputError as error:
        return web.Response(text=str(error), status=400)
    except Exception as error:
        if faults.details_are_wanted():
            raise
        print(faults.apology(error), file=sys.stderr)
        return web.Response(text=_OUR_FAULT, status=500)


def _headers(site: Site, request: web.Request) -> dict[str, str]:
    policy = (
        f"default-src 'self'; connect-src 'self' {site.socket_url(request)}; style-src 'self' 'unsafe-inline'; "
        "img-src data:; frame-ancestors 'none'; form-action 'self'; base-uri 'none'"
    )
    headers = {"X-Content-Type-Options": "nosniff", "Content-Security-Policy": policy, "Referrer-Policy": "same-origin"}
    return headers if request.path.startswith("/static") else headers | {"Cache-Control": "no-store"}
