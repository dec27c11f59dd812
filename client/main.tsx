// The entry of the page.
document.getElementById("app")!.textContent = "ThreadOS Live";
