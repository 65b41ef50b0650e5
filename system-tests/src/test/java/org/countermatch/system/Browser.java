package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import org.countermatch.cli.client.Gateway;
import org.hamcrest.Matchers;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;

/** Headless Chromium on the dashboard. Without one on the PATH the test is skipped, visibly; CI has to have it. */
final class Browser implements AutoCloseable {
    final ChromeDriver driver;
    private final Path downloads;

    Browser(Path downloads) {
        this.downloads = downloads;
        Optional<File> browser = Stack.onPath("chromium")
                .or(() -> Stack.onPath("chromium-browser"))
                .or(() -> Stack.onPath("google-chrome"));
        Optional<File> server = Stack.onPath("chromedriver");
        Stack.needs(browser.isPresent() && server.isPresent(), "Chromium and chromedriver");
        ChromeOptions options = new ChromeOptions()
                .setBinary(browser.get())
                .addArguments(
                        "--headless",
                        "--disable-gpu",
                        "--disable-quic",
                        "--no-first-run",
                        "--disable-background-networking",
                        "--disable-component-update",
                        "--disable-sync",
                        "--disable-dev-shm-usage",
                        "--window-size=1280,900");
        if ("root".equals(System.getProperty("user.name"))) {
            options.addArguments("--no-sandbox");
        }
        options.setExperimentalOption(
                "prefs",
                Map.of(
                        "download.default_directory",
                        downloads.toString(),
                        "profile.default_content_setting_values.automatic_downloads",
                        1));
        options.setCapability("goog:loggingPrefs", Map.of("browser", "ALL"));
        driver = new ChromeDriver(
                new ChromeDriverService.Builder()
                        .usingDriverExecutable(server.get())
                        .build(),
                options);
    }

    void asPhone() {
        driver.executeCdpCommand(
                "Emulation.setDeviceMetricsOverride",
                Map.of("width", 360, "height", 740, "deviceScaleFactor", 1, "mobile", false));
    }

    /** The page is no wider than the window, and axe-core finds no serious fault in it. */
    void assertUsable() {
        assertThat(driver.executeScript("return document.documentElement.scrollWidth <= innerWidth"))
                .as(driver.getCurrentUrl())
                .isEqualTo(true);
        if (driver.executeScript("return window.axe?.version") == null) {
            try (InputStream axe = Browser.class.getResourceAsStream("/axe.min.js")) {
                driver.executeScript(new String(axe.readAllBytes(), StandardCharsets.UTF_8));
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        assertThat((List<?>) driver.executeScript("""
    return axe.run({resultTypes: ["violations"]}).then(({violations}) => violations
      .filter(({impact}) => impact === "serious" || impact === "critical")
      .map(({id, nodes}) => id + ": " + nodes[0].html))"""))
                .as(driver.getCurrentUrl())
                .isEmpty();
    }

    void choose(String name, String value) {
        find(By.name(name))
                .findElement(By.cssSelector("option[value='" + value + "']"))
                .click();
    }

    /** By the keyboard. */
    void press(String text) {
        control(text).sendKeys(Keys.ENTER);
    }

    void open(String page) {
        open(
                Stack.address().get("gateway").asText(),
                Stack.address().get("token").asText(),
                page);
    }

    void open(String gateway, String token, String page) {
        driver.get(new Gateway(gateway, token).link(page));
    }

    /** Goes through the page by the Tab key until it meets the control, and presses that. */
    void tabTo(String text) {
        WebElement wanted = control(text);
        for (int stops = 0; !driver.switchTo().activeElement().equals(wanted); stops++) {
            assertThat(stops).as("stops on the way to " + text).isLessThan(200);
            new Actions(driver).sendKeys(Keys.TAB).perform();
        }
        new Actions(driver).sendKeys(Keys.ENTER).perform();
    }

    /** The text of a file that the page has saved, which is then removed. */
    String downloaded(String name) throws IOException {
        Path file = downloads.resolve(name);
        await().atMost(Stack.PATIENCE).until(() -> Files.exists(file) && Files.size(file) > 0);
        String text = Files.readString(file);
        Files.delete(file);
        return text;
    }

    WebElement find(By what) {
        return await().atMost(Stack.PATIENCE)
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .until(() -> driver.findElement(what), WebElement::isDisplayed);
    }

    WebElement control(String text) {
        return find(By.xpath("//*[self::button or self::a][normalize-space()='" + text + "']"));
    }

    void type(String name, Object text) {
        WebElement field = find(By.name(name));
        if (!(text instanceof Path)) {
            field.clear();
        }
        field.sendKeys(text.toString());
    }

    String text() {
        return driver.findElement(By.tagName("main")).getText();
    }

    String awaitText(String expected) {
        return await().atMost(Stack.PATIENCE)
                .ignoreExceptionsInstanceOf(WebDriverException.class)
                .until(this::text, Matchers.containsString(expected));
    }

    /** Script errors and breaches of the content security policy. A request that was refused or failed is neither. */
    List<String> errors() {
        return driver.manage().logs().get("browser").getAll().stream()
                .filter(entry -> entry.getLevel().equals(Level.SEVERE)
                        && !entry.getMessage().contains("Failed to load resource"))
                .map(Object::toString)
                .toList();
    }

    @Override
    public void close() {
        driver.quit();
    }
}
