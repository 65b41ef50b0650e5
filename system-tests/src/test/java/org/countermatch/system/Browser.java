package org.countermatch.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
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

/** Headless Chromium on the dashboard. Without one on the PATH the test is skipped, visibly; CI has to have it. */
final class Browser implements AutoCloseable {
    final ChromeDriver driver;

    Browser(Path downloads) {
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
        driver.get(new Gateway(
                        Stack.address().get("gateway").asText(),
                        Stack.address().get("token").asText())
                .link(page));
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
