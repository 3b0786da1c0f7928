// Moves the vehicles on each map as its slider moves.
"use strict";

/** @type {(tag: string, attributes: Record<string, string | number>) => SVGElement} */
function shape(tag, attributes) {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
    return element;
}

/** @type {(root: HTMLElement) => void} */
function setUp(root) {
    const { left, top, perMetre, films } = JSON.parse(root.dataset.films);
    const [svg, layer, choice, button, slider, clock] =
        ["svg", ".vehicles", "select", "button", "input", "output"].map((it) => root.querySelector(it));
    const view = svg.viewBox.baseVal;
    const [fullWidth, fullHeight] = [view.width, view.height];
    let player = 0;

    function draw() {
        const frames = films[choice.selectedIndex];
        slider.max = Math.max(frames.length - 1, 0);
        const { time_s, vehicles } = frames[slider.valueAsNumber] ?? { time_s: 0, vehicles: [] };
        const places = new Map(vehicles.map(([id, x, y]) => [id, [left + x * perMetre, top - y * perMetre]]));
        const size = (3 * view.width) / fullWidth;
        const [links, marks, heads] = [[], [], []];
        for (const [id, , , head] of vehicles) {
            const [x, y] = places.get(id);
            if (head === id) {
                heads.push(shape("rect", { class: "head", x: x - size, y: y - size, width: 2 * size, height: 2 * size }));
                continue;
            }
            if (places.has(head)) links.push(shape("path", { class: "link", d: `M${x} ${y}L${places.get(head)}` }));
            marks.push(shape("circle", { class: head < 0 ? "lone" : "member", cx: x, cy: y, r: size }));
        }
        layer.replaceChildren(...links, ...marks, ...heads);
        clock.value = `${time_s} s, ${vehicles.length} vehicles, ${heads.length} heads`;
    }

    function moveTo(x, y) {
        view.x = Math.min(Math.max(x, 0), fullWidth - view.width);
        view.y = Math.min(Math.max(y, 0), fullHeight - view.height);
    }

    slider.addEventListener("input", draw);
    choice.addEventListener("change", draw);
    button.addEventListener("click", () => {
        const step = () => {
            slider.valueAsNumber = (slider.valueAsNumber + 1) % (Number(slider.max) + 1);
            draw();
        };
        player = player ? clearInterval(player) : setInterval(step, 150);
        button.textContent = player ? "Pause" : "Play";
    });
    svg.addEventListener("wheel", (event) => {
        if (!event.ctrlKey) return;
        event.preventDefault();
        const at = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
        const width = Math.min(Math.max(view.width * (event.deltaY < 0 ? 0.8 : 1.25), fullWidth / 64), fullWidth);
        const factor = width / view.width;
        [view.width, view.height] = [width, view.height * factor];
        moveTo(at.x + (view.x - at.x) * factor, at.y + (view.y - at.y) * factor);
        draw();
    }, { passive: false });
    svg.addEventListener("pointermove", (event) => {
        const perPixel = view.width / svg.clientWidth;
        if (event.buttons) moveTo(view.x - event.movementX * perPixel, view.y - event.movementY * perPixel);
    });
    draw();
}

document.querySelectorAll(".replay").forEach(setUp);
